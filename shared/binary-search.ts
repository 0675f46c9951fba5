/**
 * Counts the items at the start of a sequence that pass a test, where no item passes after one has failed.
 * `passes` is asked about the item at `index`. It is also told how many items are known to pass already.
 */
export function countLeading(length: number, passes: (index: number, known: number) => boolean): number {
  let known = 0;
  let most = length;
  while (known < most) {
    const index = (known + most) >> 1;
    if (passes(index, known)) known = index + 1;
    else most = index;
  }
  return known;
}
