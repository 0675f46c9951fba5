import type { Document } from 'mongodb';
import type { Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { operate, UNCANCELLED, type OperationSettings, type WriteScope } from './operation';
import { writeCommand } from './write-command';

export interface WriteSettings extends Omit<OperationSettings, 'writes'> {
  /** Without a signal the write runs to its end, because cutting one off leaves its outcome unknown. */
  signal?: AbortSignal;
}

/** A collection to write to, with the permit to do so. `driver` is for the reads that go with the write. */
export interface WriteTarget {
  driver: Driver;
  target: Target;
  permit: WritePermit;
}

/**
 * A permit is the only means of sending a write. `Writer` hands one to a feature once the write has passed the guards.
 * Each operation is checked again, so making a connection read-only stops a long write.
 */
export class WritePermit {
  constructor(
    readonly driver: Driver,
    private readonly consent: boolean | undefined,
  ) {}

  run<T>({ signal = UNCANCELLED, ...settings }: WriteSettings, work: (scope: WriteScope) => Promise<T>): Promise<T> {
    const writes = { consent: this.consent };
    return operate(this.driver, { ...settings, signal, writes }, (scope) => work(scope as WriteScope));
  }

  /** Sends one command that writes, and rejects if the server refuses any part of it. */
  send(database: string, command: Document, settings: WriteSettings = {}): Promise<Document> {
    return this.run(settings, (scope) => writeCommand(scope, database, command));
  }

  forCollection(target: Target): WriteTarget {
    return { driver: this.driver, target, permit: this };
  }

  /** Returns the same permit for a direct client of one member of the deployment. */
  forMember(member: Driver): WritePermit {
    return new WritePermit(member, this.consent);
  }
}

/**
 * Permits writes on a client that is not one of the window's connections: a command's or the lab's. Running the command
 * or starting the load is the user's consent, and there is no journal and no view to tell.
 */
export function permitForOwnClient(driver: Driver): WritePermit {
  return new WritePermit(driver, true);
}
