// This file parses text into a JavaScript syntax tree. The tree is only ever read, never run.
import { Parser, type Comment, type Expression, type Options, type Program } from 'acorn';
import { SextantError } from '../errors';
import { limits } from '../limits';

export interface TextRange {
  start: number;
  end: number;
}

/** A mistake in typed text, with the place to mark. */
export class SyntaxProblem extends SextantError implements TextRange {
  readonly start: number;
  readonly end: number;

  constructor(message: string, { start, end }: TextRange) {
    super('SyntaxProblem', message);
    this.start = start;
    this.end = end;
  }
}

export type Parsed<T> = { value: T; problem?: undefined } | { value?: undefined; problem: SyntaxProblem };

export function tryParse<T>(parse: () => T): Parsed<T> {
  try {
    return { value: parse() };
  } catch (error) {
    if (error instanceof SyntaxProblem) return { problem: error };
    throw error;
  }
}

export function tooDeep(span: TextRange): SyntaxProblem {
  return new SyntaxProblem(`This is nested deeper than ${limits.depth} levels.`, span);
}

const ShellParser = Parser.extend(
  (Base) =>
    class extends Base {
      // Patterns are the server's PCRE, so JavaScript's rules for them do not apply.
      validateRegExpPattern(): void {}
      validateRegExpFlags(): void {}
      // `__proto__` is a field name like any other.
      checkPropClash(): void {}
    },
);

const OPTIONS: Options = { ecmaVersion: 2022, preserveParens: true };

const TOKEN_OR_CURLY_STRING =
  /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`|\/\/.*|\/\*[^]*?\*\/|\/(?:[^/\\\n]|\\.)+\/|[“”„]([^“”\n]*)[“”]|[‘’‚]([^‘’\n]*)[‘’]/g;

/** Undoes what chat and word processors do to quotes. Every offset stays where it was. */
function straightenQuotes(text: string): string {
  if (!/[“”‘’]/.test(text)) return text;
  return text.replace(TOKEN_OR_CURLY_STRING, (token, double?: string, single?: string) => {
    const content = double ?? single;
    if (content === undefined) return token;
    const quote = ['"', "'", '`'].find((candidate) => !content.includes(candidate)) ?? '"';
    return quote + content + quote;
  });
}

function explain(error: SyntaxError & { pos?: number }, text: string): SyntaxProblem {
  const start = Math.min(error.pos ?? 0, text.length);
  const message = error.message.replace(/ \(\d+:\d+\)$/, '');
  if (/stack/i.test(message)) return tooDeep({ start: 0, end: 1 });
  const token = /^([\w$]+|\S)/.exec(text.slice(start, start + 40))?.[0];
  if (token === undefined) {
    const end = text.trimEnd().length;
    return new SyntaxProblem('The text ends too early: a value or a closing bracket is missing.', {
      start: end - 1,
      end,
    });
  }
  const span = { start, end: start + token.length };
  const before = text.slice(Math.max(0, start - 200), start);
  const dotted = token === '.' && /^[\w$.]+(?=\s*:)/.exec(text.slice(start, start + 200));
  if (dotted) {
    const name = (/[\w$]*$/.exec(before)?.[0] ?? '') + dotted[0];
    const end = start + dotted[0].length;
    return new SyntaxProblem(`A field name with dots needs quotes: "${name}".`, { start: end - name.length, end });
  }
  if (message.startsWith('Shorthand')) return new SyntaxProblem('Write a colon between a field and its value.', span);
  if (message.startsWith('Unterminated string')) return new SyntaxProblem('This string has no closing quote.', span);
  if (message !== 'Unexpected token') return new SyntaxProblem(`${message}.`, span);
  if (/:\s*$/.test(before)) return new SyntaxProblem('A value is missing after the colon.', span);
  return new SyntaxProblem(`Unexpected ${token}. Is a comma, colon or bracket missing before it?`, span);
}

function asProblem(error: unknown, text: string): unknown {
  if (error instanceof SyntaxError) return explain(error, text);
  return error instanceof RangeError ? tooDeep({ start: 0, end: 1 }) : error;
}

export interface SyntaxTree {
  root: Expression;
  comments: Comment[];
}

/** Parses one expression, which comments and a semicolon may surround. */
export function parseTree(source: string): SyntaxTree {
  const text = straightenQuotes(source);
  const comments: Comment[] = [];
  try {
    const root = ShellParser.parseExpressionAt(text, 0, { ...OPTIONS, onComment: comments });
    const after: Comment[] = [];
    const rest: Program = ShellParser.parse(' '.repeat(root.end) + text.slice(root.end), {
      ...OPTIONS,
      onComment: after,
    });
    const extra = rest.body.find((statement) => statement.type !== 'EmptyStatement');
    if (extra) throw new SyntaxProblem('Only one value is expected here.', extra);
    return { root, comments: [...comments.filter(({ end }) => end <= root.end), ...after] };
  } catch (error) {
    throw asProblem(error, text);
  }
}

/** Parses documents or arrays that follow one another, with or without commas between them. */
export function parseSequence(source: string): Expression[] {
  const text = straightenQuotes(source);
  const gap = /(?:[\s,;]|\/\/.*|\/\*[^]*?\*\/)*/y;
  const skipGap = (from: number): number =>
    from + (Object.assign(gap, { lastIndex: from }).exec(text)?.[0].length ?? 0);
  const roots: Expression[] = [];
  try {
    for (let at = skipGap(0); at < text.length; at = skipGap(roots.at(-1)?.end ?? Infinity)) {
      const root = ShellParser.parseExpressionAt(text, at, OPTIONS);
      for (const one of root.type === 'SequenceExpression' ? root.expressions : [root]) roots.push(one);
    }
    return roots;
  } catch (error) {
    throw asProblem(error, text);
  }
}

/** Returns true if the text holds nothing but white space and comments. */
export function isBlank(text: string): boolean {
  return text.replace(/\/\/.*|\/\*[^]*?\*\//g, '').trim() === '';
}
