import { fieldOf, type BsonValue } from '../bson/value';
import { clip, plainText } from '../syntax/preview';
import { stageValue } from './compile';
import type { Stage } from './stage';
import { splitNotes } from './text';

const LONGEST = 90;

function brief(value: BsonValue | undefined): string {
  return value ? plainText(value, {}).replace(/^\{ (.*) \}$/s, '$1') : '';
}

/** Returns one line for a stage's card. */
export function summariseStage(stage: Stage): string {
  const { value } = stageValue(stage);
  if (!value || stage.body.length > 5000) return clip(splitNotes(stage.body)[1], LONGEST);
  if (value.type !== 'object') return clip(brief(value), LONGEST);
  const part = (name: string): string => brief(fieldOf(value, name));
  const names = value.fields
    .map(([name]) => name)
    .filter((name) => name !== '_id')
    .join(', ');
  const summaries: Record<string, () => string> = {
    $match: () => (value.fields.length === 0 ? 'every document' : brief(value)),
    $group: () => `${part('_id') === 'null' ? 'all as one' : `by ${part('_id')}`}${names && `: ${names}`}`,
    $lookup: () => part('from') && `${part('from')} as ${part('as')}`,
    $unionWith: () => part('coll'),
    $unwind: () => part('path'),
    $facet: () => names,
  };
  return clip(summaries[stage.operator]?.() ?? brief(value), LONGEST);
}
