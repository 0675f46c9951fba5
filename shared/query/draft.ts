export const queryParts = [
  'filter',
  'projection',
  'sort',
  'skip',
  'limit',
  'collation',
  'hint',
  'comment',
  'deadline',
] as const;
export type QueryPart = (typeof queryParts)[number];

/** A query as it was typed, which may not parse. */
export type QueryDraft = Record<QueryPart, string>;

export const emptyDraft: QueryDraft = {
  filter: '',
  projection: '',
  sort: '',
  skip: '',
  limit: '',
  collation: '',
  hint: '',
  comment: '',
  deadline: '',
};

export function sameDraft(a: QueryDraft, b: QueryDraft): boolean {
  return queryParts.every((part) => a[part].trim() === b[part].trim());
}

export function optionsInUse(draft: QueryDraft): QueryPart[] {
  return queryParts.filter((part) => part !== 'filter' && draft[part].trim() !== '');
}

export function summariseDraft(draft: QueryDraft): string {
  const options = optionsInUse(draft).map((part) => `${part} ${draft[part]}`);
  return [draft.filter.trim() || '{}', ...options].join('  ').replace(/\s+/g, ' ');
}
