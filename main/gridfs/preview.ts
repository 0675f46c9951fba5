import { isUtf8 } from 'node:buffer';
import type { BucketFile, FilePreview } from '../../shared/contract/gridfs';
import { limits } from '../../shared/limits';
import { formatBytes } from '../../shared/quantities';

/** An image is recognised by its content, not by its name. An SVG in an `img` runs no script and loads nothing. */
const imageTypes: readonly (readonly [start: RegExp, type: string])[] = [
  [/^\x89PNG/, 'png'],
  [/^\xff\xd8\xff/, 'jpeg'],
  [/^GIF8[79]a/, 'gif'],
  [/^RIFF.{4}WEBP/s, 'webp'],
  [/^.{4}ftypavif/s, 'avif'],
  [/^\s*(<\?xml[^>]*>\s*)?(<![^>]*>\s*)*<svg\b/, 'svg+xml'],
];

export async function previewFile({ length }: BucketFile, content: AsyncIterable<Uint8Array>): Promise<FilePreview> {
  const pieces: Uint8Array[] = [];
  let size: number = 0;
  let image: string | undefined = undefined;
  for await (const piece of content) {
    if (size === 0)
      image = imageTypes.find(([start]) => start.test(Buffer.from(piece.subarray(0, 500)).toString('latin1')))?.[1];
    if (image && length > limits.filePreviewBytes)
      return { kind: 'none', reason: `Images over ${formatBytes(limits.filePreviewBytes)} are not previewed.` };
    pieces.push(piece);
    size += piece.length;
    if (size > (image ? limits.filePreviewBytes : limits.viewerChars)) break;
  }
  const bytes = Buffer.concat(pieces);
  if (image) return { kind: 'image', url: `data:image/${image};base64,${bytes.toString('base64')}` };
  let end = Math.min(size, limits.viewerChars);
  // The text must not be cut in the middle of a character.
  while (end > limits.viewerChars - 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
  const start = bytes.subarray(0, end);
  if (size === 0 || !isUtf8(start) || start.includes(0))
    return { kind: 'none', reason: size === 0 ? 'The file is empty.' : 'It is neither an image nor UTF-8 text.' };
  return { kind: 'text', text: start.toString(), cut: end < length };
}
