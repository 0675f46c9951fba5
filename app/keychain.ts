import { safeStorage } from 'electron';
import type { Keychain } from '../main/connections/keychain';

export const systemKeychain: Keychain = {
  // Without a keyring, Chromium on Linux can fall back to a key that is the same for everyone.
  available: () =>
    safeStorage.isEncryptionAvailable() &&
    (process.platform !== 'linux' || safeStorage.getSelectedStorageBackend() !== 'basic_text'),
  seal: (text) => safeStorage.encryptString(text).toString('base64'),
  unseal: (sealed) => safeStorage.decryptString(Buffer.from(sealed, 'base64')),
};
