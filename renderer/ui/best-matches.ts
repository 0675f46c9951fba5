import { matchSorter, rankings } from 'match-sorter';

interface Searchable {
  text: string;
}

const NOT_IN_A_WORD = /[^\p{L}\p{N}_]+/u;

function wholeText({ text }: Searchable): string {
  return text.toLowerCase();
}

/** match-sorter splits only at spaces, but `shop.orders` has two words, and `$set` is one with or without its sign. */
function wordsOf(item: Searchable): string[] {
  const text = wholeText(item);
  return [...text.split(NOT_IN_A_WORD).filter(Boolean), ...text.split(' ')];
}

/** Scattered letters do not match, because Enter runs the first match, and that could be "Drop…". */
const options = {
  keys: [wholeText, wordsOf],
  threshold: rankings.CONTAINS,
  keepDiacritics: true,
  baseSort: (first: { index: number }, second: { index: number }): number => first.index - second.index,
};

/** Returns the items that contain every word of the search, the best first. Equally good ones keep their order. */
export function bestMatches<Item extends Searchable>(items: readonly Item[], search: string): readonly Item[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  // Each pass sorts again, so the first word goes last and counts most.
  const matches = words.reduceRight((found, word) => matchSorter<Item>(found, word, options), items);
  if (words.length < 2) return matches;
  const withWholePhrase = matchSorter<Item>(matches, words.join(' '), { ...options, keys: [wholeText] });
  return [...new Set([...withWholePhrase, ...matches])];
}
