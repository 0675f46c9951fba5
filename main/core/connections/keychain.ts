/**
 * A keychain encrypts with a key that the operating system guards. It may answer at once, or after asking the system.
 */
export interface Keychain {
  available(): boolean | Promise<boolean>;
  seal(text: string): string | Promise<string>;
  unseal(sealed: string): string | Promise<string>;
}
