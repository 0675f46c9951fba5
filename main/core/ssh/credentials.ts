// This file chooses the logins to offer to one SSH server, and says why if the server takes none of them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { AnyAuthMethod, AuthenticationType, KeyboardInteractiveAuthMethod } from 'ssh2';
import type { SshSettings } from '../../../shared/connections/ssh';
import { messageOf, SextantError } from '../../../shared/errors';
import { sshDir } from './config';
import type { Hop } from './hops';
import { readSshKey } from './keys';

const USUAL_KEY_FILES = ['id_ed25519', 'id_ecdsa', 'id_rsa'];
const NO_AGENT = 'No SSH agent is running: SSH_AUTH_SOCK is not set.';

interface Offer {
  /** The words for this login in a message. */
  what: string;
  /** The method that the server must accept for this login to be worth sending. */
  needs: AuthenticationType;
  method: AnyAuthMethod;
}

export class Credentials {
  readonly #offers: Offer[] = [];
  readonly #tried: Set<string> = new Set();
  readonly #caveats: string[] = [];
  #accepted: readonly string[] = [];
  #wantsSecondFactor: boolean = false;

  private constructor(private readonly hop: Hop) {}

  /** The connection's password belongs to its own SSH host, and is never sent to a jump host. */
  static async gather(hop: Hop, { auth, password = '', keyFile, passphrase }: SshSettings): Promise<Credentials> {
    const credentials = new Credentials(hop);
    const ownKeys = auth === 'key' && keyFile ? [keyFile] : [];
    if (!hop.isJump && auth === 'password') credentials.#addPassword(password);
    else if (!hop.isJump && ownKeys[0]) await credentials.#addKey(ownKeys[0], passphrase);
    else await credentials.#addUsual([...hop.identityFiles, ...ownKeys], passphrase, auth === 'agent');
    return credentials;
  }

  /**
   * This answers ssh2's `authHandler`. It begins with "none", to which a server answers with the methods that it
   * accepts.
   */
  next(accepted: AuthenticationType[] | null, partlyAccepted: boolean | null): AnyAuthMethod | false {
    if (accepted === null && this.#accepted.length === 0) return { type: 'none', username: this.hop.user };
    this.#accepted = accepted ?? this.#accepted;
    this.#wantsSecondFactor ||= partlyAccepted === true;
    const offer = this.#offers.find(({ needs }) => this.#accepted.includes(needs));
    if (!offer) return false;
    this.#offers.splice(this.#offers.indexOf(offer), 1);
    this.#tried.add(offer.what);
    return offer.method;
  }

  note(caveat: string): void {
    this.#caveats.push(caveat);
  }

  /** `server` is the words that name the hop at the start of a sentence. */
  refusal(server: string): SextantError {
    const hint = [...this.#caveats, ...this.hop.caveats].join(' ') || undefined;
    return new SextantError('SshLogin', `${server} ${this.#whyRefused()}.`, { hint });
  }

  #whyRefused(): string {
    if (this.#wantsSecondFactor) return 'asks for a second factor, which Sextant cannot give';
    if (this.#tried.size > 0) return `refused ${this.hop.user}’s ${[...this.#tried].join(' and ')}`;
    const ways = this.#accepted.map((way) => (way === 'publickey' ? 'key' : way));
    return `lets ${this.hop.user} log in only by ${ways.join(' or ')}`;
  }

  #addPassword(password: string): void {
    const username = this.hop.user;
    // Many servers ask for the password this way. The password is never sent in answer to a second factor.
    const prompt: KeyboardInteractiveAuthMethod['prompt'] = (_name, _words, _language, prompts, answer) => {
      const isPassword = prompts.map((one) => /password/i.test(one.prompt));
      this.#wantsSecondFactor ||= isPassword.includes(false);
      answer(isPassword.map((asked) => (asked ? password : '')));
    };
    this.#offers.push(
      { what: 'password', needs: 'password', method: { type: 'password', username, password } },
      { what: 'password', needs: 'keyboard-interactive', method: { type: 'keyboard-interactive', username, prompt } },
    );
  }

  async #addKey(path: string, passphrase: string | undefined): Promise<void> {
    const key = await readSshKey(path, passphrase);
    const method: AnyAuthMethod = { type: 'publickey', username: this.hop.user, key };
    this.#offers.push({ what: `key ${path}`, needs: 'publickey', method });
  }

  /** Like `ssh`, this offers the keys that are named, then the agent's, and the usual files if none is named. */
  async #addUsual(named: readonly string[], passphrase: string | undefined, prefersAgent: boolean): Promise<void> {
    const { agent, user: username } = this.hop;
    const addKeys = async (paths: readonly string[]): Promise<void> => {
      for (const path of new Set(paths))
        await this.#addKey(path, passphrase).catch((error: unknown) => this.note(messageOf(error)));
    };
    await addKeys(named);
    if (agent)
      this.#offers.push({
        what: 'keys from the agent',
        needs: 'publickey',
        method: { type: 'agent', username, agent },
      });
    const usual = USUAL_KEY_FILES.map((name) => join(sshDir(), name)).filter((path) => existsSync(path));
    if (named.length === 0 && !(agent && prefersAgent)) await addKeys(usual);
    if (this.#offers.length > 0) return;
    const [problem = prefersAgent ? NO_AGENT : `There is no key to log in to ${this.hop.host} with.`] = this.#caveats;
    const hint = 'Under Tunnel, name a key file and give its passphrase, or start an SSH agent.';
    throw new SextantError('SshLogin', problem, { hint });
  }
}
