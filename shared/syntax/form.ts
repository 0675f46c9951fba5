// This file reads the parts of a form, and notes the problem with each part whose text cannot be read.
import { intOf, type BsonField, type BsonValue } from '../bson/value';
import { parseValue } from './parse';
import { isBlank, SyntaxProblem } from './tree';

export type FormProblems<Draft> = Partial<Record<keyof Draft, SyntaxProblem>>;

export function formProblem(message: string): SyntaxProblem {
  return new SyntaxProblem(message, { start: 0, end: 0 });
}

export function wholeNumber(
  text: string,
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): BsonValue | undefined {
  const digits = text.replace(/[\s_]/g, '');
  if (digits === '') return undefined;
  if (!/^\d+$/.test(digits) || Number(digits) < least || Number(digits) > most)
    throw formProblem(`Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`);
  return Number(digits) < 2 ** 31 ? intOf(Number(digits)) : { type: 'long', value: BigInt(digits) };
}

/**
 * Returns a function that reads one part of a form into a field, or notes why it cannot. A blank part gives no field.
 */
export function fieldReader<Draft>(
  problems: FormProblems<Draft>,
): (part: keyof Draft, name: string, read: () => BsonValue | undefined, needed?: string) => BsonField[] {
  return (part, name, read, needed) => {
    try {
      const value = read();
      if (!value && needed) throw formProblem(needed);
      return value ? [[name, value]] : [];
    } catch (error) {
      if (!(error instanceof SyntaxProblem)) throw error;
      problems[part] = error;
      return [];
    }
  };
}

export function parseStages(text: string): BsonValue & { type: 'array' } {
  const value = isBlank(text) ? undefined : parseValue(text, { refuseRepeats: true });
  const items = value?.type === 'array' ? value.items : value ? [value] : [];
  if (
    items.some((stage) => stage.type !== 'object' || stage.fields.length !== 1 || !stage.fields[0]?.[0].startsWith('$'))
  )
    throw new SyntaxProblem('Write stages, such as [{ $match: { … } }].', { start: 0, end: text.length });
  return { type: 'array', items };
}
