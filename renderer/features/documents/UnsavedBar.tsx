import { FilePen, Pencil } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { documentLabel } from '../../../shared/editing/identity';
import { plural } from '../../../shared/quantities';
import { Button } from '../../ui/Button';
import { shortcutLabel } from '../../ui/keys';
import { confirmAction } from '../../ui/questions';
import { editAsText, insertDocuments, reviewEdits } from './edit-dialogs';
import { discardEdits, identityIn, putText, useUnsaved } from './unsaved-edits';
import './editing.css';

const LISTED_TEXTS = 3;

export function UnsavedBar({ tab }: { tab: CollectionTab }): ReactNode {
  const { edits: all, texts, inDoubt } = useUnsaved(tab.id);
  // An edit that may have been stored is not called unsaved.
  const edits = [...all.values()].filter(({ mine }) => !inDoubt.some((sent) => sent.mine === mine));
  const count = plural(edits.length, 'document');
  const hasEdits = edits.length > 0;
  // A review usually follows an edit, so its code is loaded meanwhile. Opening the review reports a failure to load.
  useEffect(() => {
    if (hasEdits) requestIdleCallback(() => void import('./ReviewDialog').catch(() => undefined));
  }, [hasEdits]);
  const discard = (what: string, run: () => void): void =>
    confirmAction({
      title: `Discard ${what}?`,
      body:
        inDoubt.length > 0
          ? 'The save whose outcome is unknown is not taken back by this.'
          : 'Nothing has been sent to the server.',
      action: 'Discard',
      run,
    });
  return (
    <>
      {[...texts].slice(0, LISTED_TEXTS).map(([key, { base }]) => (
        <div key={key} className="banner result-note">
          <FilePen className="muted" />
          <span className="clip">
            Unfinished text for {base ? `the document ${documentLabel(base, identityIn(tab.id))}` : 'a new document'}
          </span>
          <Button compact onClick={() => (base ? editAsText(tab, base, key) : insertDocuments(tab))}>
            Continue
          </Button>
          <Button
            compact
            tone="quiet"
            onClick={() => discard('the unfinished text', () => putText(tab.id, key, undefined))}
          >
            Discard text
          </Button>
        </div>
      ))}
      {hasEdits && (
        <div className="banner warning result-note" role="status" aria-label="Unsaved changes">
          <Pencil />
          <span className="clip">Unsaved changes to {count}</span>
          <Button compact tone="primary" title={shortcutLabel('$mod+S')} onClick={() => reviewEdits(tab.id)}>
            Review and save
          </Button>
          <Button
            compact
            tone="quiet"
            onClick={() => discard(`the changes to ${count}`, () => discardEdits(tab.id, edits))}
          >
            Discard all
          </Button>
        </div>
      )}
    </>
  );
}
