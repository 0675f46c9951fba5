/** Encryption with a key that the operating system guards. */
export interface Keychain {
  available(): boolean;
  seal(text: string): string;
  unseal(sealed: string): string;
}
