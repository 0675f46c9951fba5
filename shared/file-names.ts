// This file makes file names that are valid on Linux, macOS and Windows alike.
import { encodeUtf8 } from './bson/utf8';

/** Disks allow 255 bytes. The rest is room for a suffix, such as that of a file that is still being written. */
const MOST_NAME_BYTES = 200;
const EXTENSIONS = /(\.[A-Za-z\d]{1,8}){1,2}$/;

/** Windows takes these names for devices, whatever extension follows. */
export function isDeviceName(name: string): boolean {
  return /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i.test(name);
}

function cutToBytes(text: string, most: number): string {
  let kept = '';
  let bytes = 0;
  for (const character of text) {
    bytes += encodeUtf8(character).length;
    if (bytes > most) break;
    kept += character;
  }
  return kept;
}

/**
 * Turns a name from a server into a suggested file name. The result keeps the extension, and cannot lead to another
 * folder.
 */
export function safeName(name: string): string {
  const plain = name
    .toWellFormed()
    .replace(/[\p{Cc}\p{Bidi_Control}/\\:*?"<>|]/gu, '_')
    .replace(/^\.+/, '_');
  const extension = EXTENSIONS.exec(plain)?.[0] ?? '';
  const stem = cutToBytes(plain.slice(0, plain.length - extension.length), MOST_NAME_BYTES - extension.length);
  // Windows drops dots and spaces from the end of a name.
  const cut = (stem + extension).replace(/[. ]+$/, '') || 'file';
  return isDeviceName(cut) ? `_${cut}` : cut;
}
