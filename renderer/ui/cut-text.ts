// Long text is shown cut, with an ellipsis. Selecting and copying it must not pass the cut text off as the whole.
import type { RefCallback } from 'react';
import { copyText, notifyProblem } from './toasts';

const ELLIPSIS = '…';
const wholeTexts = new Map<Element, () => string>();

/**
 * Returns the ref for an element that may show its text cut. A copy that includes the cut gets `whole` in its place.
 */
export function copiesWholeText(whole: () => string): RefCallback<Element> {
  return (element) => {
    if (!element) return undefined;
    wholeTexts.set(element, whole);
    return () => void wholeTexts.delete(element);
  };
}

function selectedPart(range: Range, element: Element): string {
  const part = new Range();
  part.selectNodeContents(element);
  if (element.contains(range.startContainer)) part.setStart(range.startContainer, range.startOffset);
  if (element.contains(range.endContainer)) part.setEnd(range.endContainer, range.endOffset);
  return part.toString();
}

/** Returns the elements whose ellipsis is inside the selection, in the order of the page. */
function cutElementsIn(range: Range): Element[] {
  return [...wholeTexts.keys()]
    .filter((element) => range.intersectsNode(element) && selectedPart(range, element).includes(ELLIPSIS))
    .sort((one, other) => (one.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1));
}

/**
 * Returns the selected text with each cut text made whole, or undefined if it has an ellipsis that no element accounts
 * for.
 */
function restoreCutText(selected: string, range: Range): string | undefined {
  let mended = '';
  let rest = selected;
  for (const element of cutElementsIn(range)) {
    const part = selectedPart(range, element);
    const start = rest.indexOf(part);
    if (start < 0 || rest.slice(0, start).includes(ELLIPSIS)) return undefined;
    const whole = wholeTexts.get(element)?.();
    // An ellipsis may be the text's own.
    mended += rest.slice(0, start) + (whole === element.textContent ? part : whole);
    rest = rest.slice(start + part.length);
  }
  return rest.includes(ELLIPSIS) ? undefined : mended + rest;
}

function onCopy(event: ClipboardEvent): void {
  const selection = getSelection();
  const typed = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
  if (typed || event.defaultPrevented || !selection?.rangeCount) return;
  const selected = selection.toString();
  if (!selected.includes(ELLIPSIS)) return;
  const mended = restoreCutText(selected, selection.getRangeAt(0));
  if (mended === undefined) notifyProblem(`Copied as shown. Where it has “${ELLIPSIS}”, text may have been left out.`);
  else if (mended !== selected) {
    event.preventDefault();
    copyText('the selection, with what is cut on screen in full', () => mended);
  }
}

export function guardCopies(): void {
  document.addEventListener('copy', onCopy);
}
