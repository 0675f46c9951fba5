import type { SafeStorage } from 'electron';
import type { Keychain } from '../main/core/connections/keychain';
import { SextantError } from '../shared/errors';

// Without a keyring, Chromium on Linux falls back to a key that is the same for everyone, and starts its output with
// this prefix.
const PUBLIC_KEY_PREFIX = 'v10';

interface Cipher {
  isAvailable(): boolean | Promise<boolean>;
  encrypt(text: string): Buffer | Promise<Buffer>;
  decrypt(bytes: Buffer): string | Promise<string>;
}

/**
 * Electron 33 has only the synchronous calls, and 45 deprecates them. The asynchronous calls can read what the
 * synchronous ones wrote.
 */
function cipherOf(storage: SafeStorage): Cipher {
  if (typeof storage.encryptStringAsync === 'function') {
    return {
      isAvailable: () => storage.isAsyncEncryptionAvailable(),
      encrypt: (text) => storage.encryptStringAsync(text),
      decrypt: async (bytes) => (await storage.decryptStringAsync(bytes)).result,
    };
  }
  return {
    isAvailable: () => storage.isEncryptionAvailable(),
    encrypt: (text) => storage.encryptString(text),
    decrypt: (bytes) => storage.decryptString(bytes),
  };
}

/** `passwordStore` is the value of Chromium's switch. `basic` means no keychain, on every system. */
export function systemKeychain(storage: SafeStorage, platform: NodeJS.Platform, passwordStore: string): Keychain {
  const cipher = cipherOf(storage);
  const seal = async (text: string): Promise<string> => {
    const bytes = await cipher.encrypt(text);
    if (platform === 'linux' && bytes.toString('latin1').startsWith(PUBLIC_KEY_PREFIX))
      throw new SextantError('KeychainLocked', 'No keyring answered, so the password was not saved.');
    return bytes.toString('base64');
  };
  return {
    available: async () => {
      if (passwordStore === 'basic' || !(await cipher.isAvailable())) return false;
      // Only a trial encryption shows which key is in use.
      return seal('trial').then(
        () => true,
        () => false,
      );
    },
    seal,
    unseal: (sealed) => cipher.decrypt(Buffer.from(sealed, 'base64')),
  };
}
