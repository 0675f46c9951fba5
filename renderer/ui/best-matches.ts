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

function firstWord(item: Searchable): string {
  return wordsOf(item)[0] ?? '';
}

interface Match {
  rank: number;
  /** This is the position, in `keys`, of the key that matched. */
  keyIndex: number;
  index: number;
}

/**
 * A match at the start wins a tie. Which later word matched does not count, or else "Protection…" would be offered
 * first for whichever connection has the shortest name.
 */
function bestFirst<Ranked extends Match>(matches: Ranked[]): Ranked[] {
  return matches.toSorted(
    (first, second) => second.rank - first.rank || first.keyIndex - second.keyIndex || first.index - second.index,
  );
}

/** Scattered letters do not match, because Enter runs the first match, and that could be "Drop…". */
const options = {
  keys: [wholeText, firstWord, wordsOf],
  threshold: rankings.CONTAINS,
  keepDiacritics: true,
  sorter: bestFirst,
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
