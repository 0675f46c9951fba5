// This file checks every seed and every advertised member one step at a time, to show where connecting fails.
import { promises as dns } from 'node:dns';
import { joinAddress, splitAddress } from '../../shared/connections/addresses';
import {
  unreachableMemberFix,
  type CheckedHost,
  type SuggestedFix,
  type CheckStep,
} from '../../shared/connections/checkup';
import { mechanismOf, usesTls } from '../../shared/connections/options';
import { sshOf } from '../../shared/connections/ssh';
import { directTo, optionOf, withOption, type UriParts } from '../../shared/connections/uri';
import { limits } from '../../shared/limits';
import type { Driver } from '../core/client/driver';
import { checkName, checkPort, failed, passed, skipped } from '../core/client/network-checks';
import { closeDriver, openDriver } from '../core/client/open-driver';
import { openRoute, SOCKS_PORT } from '../core/client/route';
import type { Hello } from '../core/client/server-watch';
import { describeError } from '../core/errors/describe-error';
import { networkHint } from '../core/errors/network-errors';
import { listDatabases } from '../core/metadata/list-names';
import { operate } from '../core/operations/operation';

const AUTHENTICATION_FAILED = 18;

function withPort(address: string): string {
  return address.endsWith('.sock') || /:\d+$/.test(address)
    ? address.toLowerCase()
    : `${address.toLowerCase()}:${splitAddress(address).port}`;
}

function causeOf(error: unknown): string {
  const { message, members } = describeError(error);
  return members?.[0]?.problem ?? message;
}

function tlsStepOf(parts: UriParts): CheckStep {
  const isOn = (name: string): boolean => optionOf(parts, name) === 'true';
  if (!usesTls(parts)) return skipped('TLS is off.');
  if (isOn('tlsInsecure') || isOn('tlsAllowInvalidCertificates')) return passed('The certificate is not checked.');
  return passed(
    `The certificate is trusted${isOn('tlsAllowInvalidHostnames') ? ', but its name is not checked' : ''}.`,
  );
}

function describeHello({ setName, isWritablePrimary, isreplicaset, msg }: Hello): string {
  if (setName) return `${isWritablePrimary ? 'The primary' : 'A member'} of ${setName}.`;
  if (isreplicaset) return 'It runs as a member of a replica set, but has no configuration for one.';
  return msg === 'isdbgrid' ? 'A router of a sharded cluster.' : 'It answers as MongoDB, and is in no replica set.';
}

async function checkReachable(row: CheckedHost, route?: UriParts): Promise<boolean> {
  const { address, origin, steps } = row;
  steps.DNS = await checkName(address, route);
  if (steps.DNS.state !== 'failed') steps.TCP = await checkPort(address, route);
  const last = steps.TCP ?? steps.DNS;
  const isUnknownMember = origin === 'advertised' && steps.DNS.state === 'failed';
  const text = isUnknownMember ? unreachableMemberFix(address) : networkHint(last.detail);
  if (last.state === 'failed' && text) row.fix = { text };
  return last.state === 'ok';
}

class Checkup {
  readonly rows: CheckedHost[] = [];
  /** Logins are tried one at a time, and not again after one is refused, which could lock the account. */
  #loginRefused: Promise<boolean> = Promise.resolve(false);

  constructor(
    private readonly parts: UriParts,
    private readonly signal: AbortSignal,
  ) {}

  async visit(address: string, origin: CheckedHost['origin']): Promise<void> {
    if (this.rows.some((row) => row.address === address) || this.rows.length >= limits.checkedHosts) return;
    const row: CheckedHost = { address, origin, steps: {} };
    this.rows.push(row);
    const hello = (await checkReachable(row, this.parts)) && (await this.#greet(row));
    if (!hello) return;
    this.#loginRefused = this.#loginRefused.then((refused) => this.#logIn(row, refused));
    await this.#loginRefused;
    if (optionOf(this.parts, 'directConnection') === 'true') return;
    const members = [...(hello.hosts ?? []), ...(hello.passives ?? [])].map(withPort);
    await Promise.all(members.map((member) => this.visit(member, 'advertised')));
    // This server runs, and is one of the members. If none of them can be reached, their names are at fault.
    const advertised = this.rows.filter((other) => members.includes(other.address));
    if (advertised.every(({ steps }) => (steps.TCP ?? steps.DNS)?.state === 'failed'))
      for (const member of advertised) member.fix = { text: unreachableMemberFix(member.address) };
  }

  async #direct<T>(parts: UriParts, address: string, work: (driver: Driver) => Promise<T>): Promise<T> {
    const driver = await openDriver(directTo(parts, address), this.signal);
    return work(driver).finally(() => closeDriver(driver));
  }

  #hello(address: string, more: object = {}): Promise<Hello> {
    const anonymous = ['authMechanism', 'authMechanismProperties', 'authSource'].reduce(
      (parts, name) => withOption(parts, name, ''),
      { ...this.parts, username: '', password: '' },
    );
    return this.#direct(anonymous, address, (driver) =>
      operate(driver, { signal: this.signal }, ({ db, options }) =>
        db('admin').command({ hello: 1, ...more }, options),
      ),
    );
  }

  async #greet(row: CheckedHost): Promise<Hello | undefined> {
    const { address, steps } = row;
    steps.TLS = tlsStepOf(this.parts);
    try {
      const hello = await this.#hello(address);
      const wanted = optionOf(this.parts, 'replicaSet') ?? hello.setName;
      steps.Handshake = passed(describeHello(hello));
      if (wanted === hello.setName) return hello;
      steps.Handshake.state = 'failed';
      const text = `The connection asks for the replica set ${wanted}.`;
      row.fix = hello.isreplicaset ? { text } : { text, set: ['replicaSet', hello.setName ?? ''] };
    } catch (error) {
      const { name, message, hint, change } = describeError(error);
      // Only a server that has told its version is known to have got through TLS.
      const isOfTls = name.startsWith('Tls') || (usesTls(this.parts) && name !== 'ServerVersion');
      steps[isOfTls ? 'TLS' : 'Handshake'] = failed(causeOf(error));
      // The step shows the driver's own words, which lack what was found out about TLS.
      const text = hint && name === 'TlsFailed' ? `${message} ${hint}` : (hint ?? message);
      row.fix = { text, set: change };
    }
    return undefined;
  }

  /** Returns whether a login has been refused. */
  async #logIn(row: CheckedHost, refused: boolean): Promise<boolean> {
    if (refused) row.steps.Login = skipped('Not tried again, as it failed on another server.');
    else
      await this.#direct(this.parts, row.address, async (driver) => {
        await listDatabases(driver, this.signal);
        row.steps.Login = driver.client.options.credentials
          ? passed('The login is accepted.')
          : skipped('None is needed.');
      }).catch(async (error: unknown) => {
        row.steps.Login = failed(causeOf(error));
        const { hint, code, codeName } = describeError(error);
        const isRefusal = code === AUTHENTICATION_FAILED || codeName === 'MechanismUnavailable';
        const found = isRefusal ? await this.#loginFix(row.address).catch(() => undefined) : undefined;
        row.fix = found ?? (hint === undefined ? undefined : { text: hint });
      });
    return refused || row.steps.Login?.state === 'failed';
  }

  /** A server says which mechanisms a user has in a database, so the password need not be tried anywhere else. */
  async #loginFix(address: string): Promise<SuggestedFix | undefined> {
    const { username, database } = this.parts;
    const mechanism = mechanismOf(this.parts);
    if (!username || !/DEFAULT|SCRAM/.test(mechanism)) return undefined;
    const source = optionOf(this.parts, 'authSource') ?? (database || 'admin');
    const candidates = [...new Set([source, 'admin', database].filter(Boolean))];
    for (const candidate of candidates) {
      const { saslSupportedMechs: offered } = await this.#hello(address, {
        saslSupportedMechs: `${candidate}.${username}`,
      });
      if (!offered) continue;
      if (candidate !== source)
        return {
          text: `${username} is a user of ${candidate}, and the connection looks for it in ${source}.`,
          set: ['authSource', candidate],
        };
      if (mechanism !== 'DEFAULT' && !offered.includes(mechanism))
        return { text: `${username} can log in only with ${offered.join(' or ')}.`, set: ['authMechanism', ''] };
      return {
        text: `${username} is a user of ${source}, so it is the password that is wrong, unless the user may log in only from other addresses.`,
      };
    }
    return {
      text: `The server shows no user ${username} in ${candidates.join(' or ')}. Check the name, and the authentication database (authSource).`,
    };
  }
}

/** Returns the seeds that an SRV name stands for, and the options that its TXT record adds. */
async function resolveSrvName(parts: UriParts, row: CheckedHost): Promise<UriParts | undefined> {
  try {
    const domain = `.${parts.hosts.replace(/^[^.]*\.(?=.*\.)/, '')}`;
    // As in the driver, a record cannot send the login to another domain.
    const hosts = (await dns.resolveSrv(`_${optionOf(parts, 'srvServiceName') ?? 'mongodb'}._tcp.${parts.hosts}`))
      .filter(({ name }) => name.endsWith(domain))
      .map(({ name, port }) => `${name}:${port}`);
    if (hosts.length === 0) throw new Error(`Its record names no host within ${domain.slice(1)}.`);
    row.steps.DNS = passed(hosts.join(', '));
    const text = (await dns.resolveTxt(parts.hosts).catch(() => [])).flat().join('');
    const added = [...new URLSearchParams(text)].filter(
      ([name]) => /^(authSource|replicaSet)$/.test(name) && optionOf(parts, name) === undefined,
    );
    const { options } = withOption(withOption(parts, 'ssl', ''), 'tls', String(usesTls(parts)));
    return { ...parts, srv: false, hosts: hosts.join(','), options: [...options, ...added] };
  } catch (error) {
    row.steps.DNS = failed(error);
    const text = networkHint(row.steps.DNS.detail);
    if (text) row.fix = { text };
    return undefined;
  }
}

export async function checkConnection(given: UriParts, signal: AbortSignal): Promise<CheckedHost[]> {
  const rows: CheckedHost[] = [];
  const add = (address: string, origin: CheckedHost['origin']): CheckedHost => {
    const row: CheckedHost = { address, origin, steps: {} };
    rows.push(row);
    return row;
  };
  const parts = given.srv ? await resolveSrvName(given, add(given.hosts, 'SRV record')) : given;
  if (!parts) return rows;
  const ssh = sshOf(parts);
  const proxyHost = optionOf(parts, 'proxyHost');
  // Any further SSH server is reached through the first, and stands or falls with its login.
  const hops = ssh ? await (await import('../core/ssh/hops')).planHops(ssh) : [];
  const gate = hops[0]
    ? add(joinAddress(hops[0]), 'SSH')
    : proxyHost
      ? add(joinAddress({ host: proxyHost, port: Number(optionOf(parts, 'proxyPort') ?? SOCKS_PORT) }), 'proxy')
      : undefined;
  if (gate && !(await checkReachable(gate))) return rows;
  const route = await openRoute(parts, signal).catch((error: unknown) => {
    if (gate) gate.steps[describeError(error).name === 'SshLogin' ? 'Login' : 'Handshake'] = failed(error);
  });
  if (!route) return rows;
  if (ssh && gate) {
    gate.steps.Handshake = passed('Its key is the trusted one.');
    gate.steps.Login = passed(`Logged in as ${hops.map(({ user, host }) => `${user} at ${host}`).join(', then ')}.`);
  }
  const checkup = new Checkup(route.parts, signal);
  await Promise.all(parts.hosts.split(',').map((seed) => checkup.visit(withPort(seed), 'seed'))).finally(() =>
    route.close(),
  );
  return [...rows, ...checkup.rows];
}
