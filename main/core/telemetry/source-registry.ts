import type { SourceName } from '../../../shared/contract/cluster';
import type { LoadedPage } from '../ipc/page';
import type { Inspector } from './inspector';

type Kind = SourceName['kind'];
type FindSource<Name> = (name: Name, page: LoadedPage) => Inspector;

/** Features register the kinds of telemetry that they have, so that the inspector shows them and imports none. */
export class TelemetrySources {
  readonly #finders: Map<Kind, FindSource<never>> = new Map();

  register<K extends Kind>(kind: K, find: FindSource<Extract<SourceName, { kind: K }>>): void {
    this.#finders.set(kind, find);
  }

  find(name: SourceName, page: LoadedPage): Inspector {
    const find = this.#finders.get(name.kind) as FindSource<SourceName> | undefined;
    if (!find) throw new Error(`No feature has registered telemetry of the kind ${name.kind}.`);
    return find(name, page);
  }
}
