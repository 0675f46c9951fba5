import {
  ACCUMULATORS,
  CONVERSION_OPERATORS,
  EXPRESSION_OPERATORS,
  SYSTEM_VARIABLES,
} from '@mongodb-js/mongodb-constants';
import type { SampledField } from '../query/fields';
import {
  constructorSuggestions,
  fieldSuggestions,
  operatorSuggestions,
  referenceSuggestions,
  suggestInFilter,
  type Suggestion,
} from '../query/suggest';
import type { CursorContext } from '../syntax/cursor-context';
import { quote } from '../syntax/print';
import { stageCatalog } from './catalog';

const named = (list: readonly { name: string }[], detail: string): Suggestion[] =>
  operatorSuggestions(Object.fromEntries(list.map(({ name }) => [name, detail])));

const accumulators = named(ACCUMULATORS, 'accumulator');
const expressions = [
  ...named([...EXPRESSION_OPERATORS, ...CONVERSION_OPERATORS], 'expression'),
  ...accumulators,
].filter((suggestion, index, all) => all.findIndex(({ label }) => label === suggestion.label) === index);
const stages = operatorSuggestions(
  Object.fromEntries(stageCatalog.map(({ operator, description }) => [operator, description])),
);
const variables = SYSTEM_VARIABLES.map(({ name }): Suggestion => ({
  label: name,
  kind: 'value',
  detail: 'variable',
  insert: quote(name),
}));

export function suggestInExpression({ expects }: CursorContext, fields: readonly SampledField[]): Suggestion[] {
  return expects === 'name' ? expressions : [...referenceSuggestions(fields), ...variables, ...constructorSuggestions];
}

/** `context.path` starts at a stage's operator; `fields` are those that reach that stage. */
export function suggestInPipeline(context: CursorContext, fields: readonly SampledField[]): Suggestion[] {
  const [operator, ...path] = context.path;
  const name = context.expects === 'name';
  if (operator === undefined) return name ? stages : [];
  const inner = { ...context, path };
  if (operator === '$facet' || path[0] === 'pipeline')
    return path.length > 0 ? suggestInPipeline({ ...context, path: path.slice(1) }, fields) : [];
  if (operator === '$match' && !path.includes('$expr')) return suggestInFilter(inner, fields);
  if (!name && (operator === '$unset' || path[0] === 'localField')) {
    return fieldSuggestions(fields).map((suggestion) => ({ ...suggestion, insert: quote(suggestion.label) }));
  }
  if (name && path.length === 0 && /^\$(project|set|addFields|sort)$/.test(operator)) return fieldSuggestions(fields);
  if (name && operator === '$group' && path[0] !== '_id' && path.length <= 1)
    return path.length === 1 ? accumulators : [];
  return suggestInExpression(inner, fields);
}

/**
 * Returns the index of the stage at `offset` in a whole pipeline's text. Stages that are commented out do not count.
 */
export function stageIndexAt(text: string, offset: number): number {
  let depth = 0;
  let index = -1;
  for (const [token] of text
    .slice(0, offset)
    .matchAll(/\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[{}]/g)) {
    if (token === '{') {
      if (depth === 0) index++;
      depth++;
    } else if (token === '}') depth--;
  }
  return index;
}
