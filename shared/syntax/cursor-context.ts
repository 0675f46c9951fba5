// This file describes what is being typed at a position of unfinished text, which a parser would refuse.

export interface CursorContext {
  expects: 'name' | 'value';
  /** The field names and operators that enclose the position, outermost first. */
  path: string[];
  /** The range of the word or string being typed, including its quotes. */
  start: number;
  end: number;
  quoted: boolean;
  /** No bracket is open yet. */
  outside: boolean;
}

interface Frame {
  bracket: string;
  name?: string;
}

const TOKEN =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|\/(?:[^/\\\n]|\\.)+\/\w*|[\p{L}\p{N}_$.]+|\S/gu;

/** Returns undefined inside a comment, a regular expression or a constructor's arguments. */
export function contextAt(text: string, offset: number): CursorContext | undefined {
  const root: Frame = { bracket: '{' };
  const frames = [root];
  let previous = '';
  let typing = { start: offset, end: offset, quoted: false };
  for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
    if (start >= offset) break;
    const end = start + token.length;
    const frame = frames.at(-1) ?? root;
    if (/^\/./.test(token)) {
      if (end >= offset) return undefined;
    } else if (/^["'\p{L}\p{N}_$.]/u.test(token)) {
      const quoted = /^["']/.test(token);
      const closed = quoted && token.length > 1 && token.endsWith(token.charAt(0));
      if (end === offset && closed) return undefined;
      if (end >= offset) typing = { start, end: quoted && !closed ? offset : end, quoted };
      previous = quoted ? token.slice(1, -1) : token;
    } else if ('{[('.includes(token)) frames.push({ bracket: token });
    else if ('}])'.includes(token) && frames.length > 1) frames.pop();
    else if (token === ':') frame.name = previous;
    else if (token === ',') frame.name = undefined;
  }
  const innermost = frames.at(-1) ?? root;
  if (innermost.bracket === '(') return undefined;
  return {
    expects: innermost.bracket === '{' && innermost.name === undefined ? 'name' : 'value',
    path: frames.flatMap(({ name }) => name ?? []),
    outside: frames.length === 1,
    ...typing,
  };
}
