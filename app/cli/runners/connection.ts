// A command that moves data has one connection, which lasts as long as the command.
import { protectionWarning } from '../../../main/connections/protection-warning';
import type { Driver } from '../../../main/core/client/driver';
import { closeDriver, openDriver } from '../../../main/core/client/open-driver';
import { describeError } from '../../../main/core/errors/describe-error';
import { UNCANCELLED } from '../../../main/core/operations/operation';
import { parseUri } from '../../../shared/connections/uri';
import { printNote, reportError } from '../terminal';

export const connectionId = 'command line';

/**
 * Resolves to the exit code, and reports a failure on standard error. Work that `writes` is preceded by a warning if
 * the default profile protects the server.
 */
export async function runConnected(
  { uri, writes }: { uri: string; writes: boolean },
  work: (driver: Driver) => Promise<number>,
): Promise<number> {
  try {
    const driver = await openDriver(parseUri(uri), UNCANCELLED);
    const warning = writes ? await protectionWarning(parseUri(uri), driver) : undefined;
    if (warning) printNote(warning);
    return await work(driver).finally(() => closeDriver(driver));
  } catch (error) {
    return reportError(describeError(error));
  }
}
