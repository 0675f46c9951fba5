// This file converts a filter to the builder's rows and groups, and back. Values stay as the text that was typed.
import { printValue, quote } from '../syntax/print';
import {
  arrayText,
  documentText,
  entriesOf,
  itemsOf,
  keepComments,
  sourceString,
  sourceValue,
  type SourceEntry,
} from '../syntax/source';
import { tryParse, isBlank } from '../syntax/tree';
import { needsExplicitEquals } from './clauses';
import { parseClause, withBraces } from './compile';
import { isOperator, operators, type Operator } from './operators';

export type LogicalOperator = '$and' | '$or' | '$nor';

export interface ClauseGroup {
  kind: 'group';
  logic: LogicalOperator;
  clauses: Clause[];
}

export interface Condition {
  kind: 'condition';
  /** The field is absent until the user chooses one. Inside `$elemMatch`, the empty name is the element itself. */
  field?: string;
  negated: boolean;
  operator: Operator;
  /** One value, or each value of a list. A row with none yet is left out of the filter. */
  values: string[];
  /** The conditions inside an `$elemMatch`. */
  group?: ClauseGroup;
}

/** A part of the filter that the builder cannot draw, kept as the text of a document. */
export interface CodeRow {
  kind: 'code';
  text: string;
}

export type Clause = ClauseGroup | Condition | CodeRow;

export const ELEMENT = '';

export function groupOf(logic: LogicalOperator, clauses: Clause[] = []): ClauseGroup {
  return { kind: 'group', logic, clauses };
}

function isLogic(name: string): name is LogicalOperator {
  return name === '$and' || name === '$or' || name === '$nor';
}

function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replaceAll('\0', '\\x00');
}

function readPattern(text: string): Pick<Condition, 'operator' | 'values'> {
  const value = sourceValue(text);
  if (value?.type === 'regex') {
    const anchored = value.flags === '' && value.pattern.startsWith('^');
    const pattern = value.pattern.slice(anchored ? 1 : 0);
    const literal = pattern.replace(/\\(.)/g, '$1');
    if ((anchored || value.flags === 'i') && escapePattern(literal) === pattern) {
      return { operator: anchored ? 'startsWith' : 'contains', values: [quote(literal)] };
    }
  }
  return { operator: '$regex', values: [text] };
}

function readElements(text: string): ClauseGroup | undefined {
  const entries = entriesOf(text);
  if (!entries?.length) return undefined;
  const onFields = entries.every(({ name }) => !name.startsWith('$') || isLogic(name));
  const clauses = onFields ? readEntries(entries) : readConditions(ELEMENT, text);
  return clauses && groupOf('$and', clauses);
}

function readOperator(field: string, { name, text }: SourceEntry, negated: boolean): Condition | undefined {
  const row = { kind: 'condition', field, negated } as const;
  const type = sourceValue(text)?.type;
  if (name === '$not' && !negated) {
    if (type === 'regex') return { ...row, negated: true, ...readPattern(text) };
    const [only, ...more] = entriesOf(text) ?? [];
    return only && more.length === 0 ? readOperator(field, only, true) : undefined;
  }
  if (!name.startsWith('$') || !isOperator(name)) return undefined;
  if (name === '$regex') return type === 'regex' || type === 'string' ? { ...row, ...readPattern(text) } : undefined;
  const { takes } = operators[name];
  if (takes === 'group') {
    const group = readElements(text);
    return group && { ...row, operator: name, values: [], group };
  }
  const values = takes === 'list' ? itemsOf(text) : [text];
  const fits = takes === 'flag' ? type === 'bool' : takes !== 'type' || type === 'string';
  return values?.length && fits ? { ...row, operator: name, values } : undefined;
}

function readConditions(field: string, text: string): Condition[] | undefined {
  const value = sourceValue(text);
  if (value?.type === 'regex') return [{ kind: 'condition', field, negated: false, ...readPattern(text) }];
  if (!value || !needsExplicitEquals(value))
    return [{ kind: 'condition', field, negated: false, operator: '$eq', values: [text] }];
  const rows = entriesOf(text)?.map((entry) => readOperator(field, entry, false));
  // An operator may depend on its neighbour, as `$options` does, so they are drawn together or not at all.
  return rows?.every((row) => row !== undefined) ? rows : undefined;
}

function readBranch(text: string): Clause {
  const entries = entriesOf(text);
  // An empty group is left out of a filter, but an empty document matches everything.
  if (!entries?.length) return { kind: 'code', text };
  const clauses = readEntries(entries);
  return (clauses.length === 1 && clauses[0]) || groupOf('$and', clauses);
}

function readEntries(entries: readonly SourceEntry[]): Clause[] {
  return entries.flatMap((entry): Clause[] => {
    const { name, text } = entry;
    const branches = isLogic(name) ? itemsOf(text) : undefined;
    if (isLogic(name) && branches?.length)
      return name === '$and' ? branches.map(readBranch) : [groupOf(name, branches.map(readBranch))];
    const rows = name === ELEMENT || name.startsWith('$') ? undefined : readConditions(name, text);
    return rows ?? [{ kind: 'code', text: documentText([entry]) }];
  });
}

/** Returns undefined while the text has a mistake. */
export function readFilter(text: string): ClauseGroup | undefined {
  if (isBlank(text)) return groupOf('$and');
  if (tryParse(() => parseClause(text)).problem) return undefined;
  const entries = entriesOf(withBraces(text));
  const clauses: Clause[] = entries ? readEntries(entries) : [{ kind: 'code', text: withBraces(text) }];
  const [only] = clauses;
  return clauses.length === 1 && only?.kind === 'group' ? only : groupOf('$and', clauses);
}

function operand({ operator, values, group }: Condition): string | undefined {
  const given = values.filter((value) => value !== '');
  const [first] = given;
  if (operator === '$elemMatch') return group && writeClause(group);
  if (first === undefined) return undefined;
  if (operators[operator].takes === 'list') return arrayText(given);
  if (operator !== 'contains' && operator !== 'startsWith') return first;
  const pattern = escapePattern(sourceString(first) ?? first);
  return printValue(
    operator === 'contains'
      ? { type: 'regex', pattern, flags: 'i' }
      : { type: 'regex', pattern: `^${pattern}`, flags: '' },
  );
}

function writeCondition(condition: Condition): string | undefined {
  const { field, operator, negated } = condition;
  const text = operand(condition);
  if (field === undefined || text === undefined) return undefined;
  const name = operator.startsWith('$') ? operator : '$regex';
  const value = sourceValue(text);
  const explicit = documentText([{ name, text }]);
  const literalPattern = name === '$regex' && value?.type === 'regex';
  const test = negated ? documentText([{ name: '$not', text: literalPattern ? text : explicit }]) : explicit;
  if (field === ELEMENT) return test;
  const bare = !negated && (literalPattern || (name === '$eq' && !(value && needsExplicitEquals(value))));
  return documentText([{ name: field, text: bare ? text : test }]);
}

/** Merges two entries of the same name, if the result means the same as the two apart. */
function mergeEntry(a: SourceEntry, b: SourceEntry): SourceEntry | undefined {
  const first = entriesOf(a.text);
  const second = entriesOf(b.text);
  if (a.name.startsWith('$') || !first?.length || !second?.length) return undefined;
  const names = [...first, ...second].map(({ name }) => name);
  const independent = names.every((name) => name === '$not' || (name.startsWith('$') && isOperator(name)));
  return independent && new Set(names).size === names.length
    ? { name: a.name, text: documentText([...first, ...second]) }
    : undefined;
}

function mergeDocuments(texts: readonly string[]): string | undefined {
  const merged: SourceEntry[] = [];
  for (const text of texts) {
    const entries = entriesOf(text);
    if (!entries) return undefined;
    for (const entry of entries) {
      const index = merged.findIndex(({ name }) => name === entry.name);
      const earlier = merged[index];
      const both = earlier ? mergeEntry(earlier, entry) : entry;
      if (!both) return undefined;
      merged[earlier ? index : merged.length] = both;
    }
  }
  return keepComments(texts.join('\n'), documentText(merged));
}

function writeClause(clause: Clause): string | undefined {
  if (clause.kind === 'code') return isBlank(clause.text) ? undefined : withBraces(clause.text);
  if (clause.kind === 'condition') return writeCondition(clause);
  const parts = clause.clauses.flatMap((inner) => writeClause(inner) ?? []);
  if (parts.length === 0) return undefined;
  const plain = clause.logic === '$and' && (parts.length === 1 ? parts[0] : mergeDocuments(parts));
  return plain || documentText([{ name: clause.logic, text: arrayText(parts) }]);
}

/** Returns an empty string when no row is complete. */
export function writeFilter(group: ClauseGroup): string {
  return writeClause(group) ?? '';
}

/** Returns a filter that also requires `clause`, or undefined if either has a mistake. */
export function narrowFilter(filter: string, clause: string): string | undefined {
  const existing = readFilter(filter);
  const added = readFilter(clause);
  if (!existing || !added) return undefined;
  const clauses = [existing, added].flatMap((group) => (group.logic === '$and' ? group.clauses : [group]));
  return keepComments(filter, writeFilter(groupOf('$and', clauses)));
}
