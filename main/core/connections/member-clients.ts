import { directTo, withOption } from '../../../shared/connections/uri';
import type { ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { holdsData, type ServerRole, type TopologySnapshot } from '../../../shared/telemetry/records';
import type { Driver } from '../client/driver';
import { closeDriver, openDriver } from '../client/open-driver';
import { describeError } from '../errors/describe-error';

export interface MemberAnswer<T> {
  address: string;
  role: ServerRole;
  value?: T;
  error?: ErrorData;
}

interface DirectClient {
  driver: Promise<Driver>;
  users: number;
  idle?: NodeJS.Timeout;
}

/** A client cannot be told which member to ask, so each gets one of its own, for as long as it is being asked. */
export class MemberClients {
  readonly #direct: Map<string, DirectClient> = new Map();
  readonly #lifetime: AbortController = new AbortController();
  #lastTopology: TopologySnapshot | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly liveTopology: () => TopologySnapshot,
  ) {}

  /** A connection that is closing has dropped its telemetry, but its members are still needed to put settings back. */
  private topology(): TopologySnapshot {
    const live = this.liveTopology();
    if (live.servers.length > 0) this.#lastTopology = live;
    return this.#lastTopology ?? live;
  }

  has(address: string): boolean {
    return this.topology().servers.some((server) => server.address === address);
  }

  get sharded(): boolean {
    return this.topology().topology === 'sharded';
  }

  /** This is true when no member is known to be out of reach. */
  get complete(): boolean {
    const { topology, servers } = this.topology();
    return topology === 'single'
      ? servers.every(({ role }) => role === 'standalone')
      : servers.every(({ role }) => holdsData(role) || role === 'arbiter');
  }

  /** Returns the members that hold data and answer heartbeats now. */
  list(): { address: string; role: ServerRole }[] {
    return this.topology()
      .servers.filter(({ role }) => holdsData(role))
      .map(({ address, role }) => ({ address, role }))
      .sort((a, b) => a.address.localeCompare(b.address));
  }

  async use<T>(address: string, work: (driver: Driver) => Promise<T>): Promise<T> {
    const { topology } = this.topology();
    if (!this.has(address)) throw new Error(`${address} is not a member of this deployment.`);
    if (topology === 'single' || topology === 'loadBalanced') return work(this.driver);
    const direct = this.#direct.get(address) ?? this.#open(address);
    direct.users++;
    clearTimeout(direct.idle);
    try {
      return await work(await direct.driver);
    } finally {
      direct.users--;
      if (direct.users === 0)
        direct.idle = setTimeout(() => void this.#close(address, direct), limits.memberIdleMs).unref();
    }
  }

  /** Asks each member, or the first `most`. One member's failure does not hide the answers of the others. */
  each<T>(work: (driver: Driver) => Promise<T>, most: number = Infinity): Promise<MemberAnswer<T>[]> {
    return Promise.all(
      this.list()
        .slice(0, most)
        .map((member) =>
          this.use(member.address, work).then(
            (value) => ({ ...member, value }),
            (error: unknown) => ({ ...member, error: describeError(error) }),
          ),
        ),
    );
  }

  async close(): Promise<void> {
    this.#lifetime.abort();
    await Promise.all([...this.#direct].map(([address, direct]) => this.#close(address, direct)));
  }

  #open(address: string): DirectClient {
    const { route, client, policy } = this.driver;
    const options = {
      appName: 'Sextant inspector',
      minPoolSize: '',
      maxPoolSize: '',
      // An SRV record may have given the authSource, and a direct address has no such record.
      authSource: client.options.credentials?.source ?? '',
    };
    const parts = Object.entries(options).reduce((uri, [name, value]) => withOption(uri, name, value), route.parts);
    const direct = {
      driver: openDriver(directTo(parts, address), this.#lifetime.signal, undefined, () => ({
        ...policy(),
        scopes: [],
      })),
      users: 0,
    };
    this.#direct.set(address, direct);
    direct.driver.catch(() => this.#close(address, direct));
    return direct;
  }

  async #close(address: string, direct: DirectClient): Promise<void> {
    if (this.#direct.get(address) === direct) this.#direct.delete(address);
    await direct.driver.then(closeDriver, () => undefined);
  }
}
