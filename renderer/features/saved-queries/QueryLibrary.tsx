import { Bookmark, History } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import { isPipeline } from '../../../shared/pipeline/stage';
import { summariseDraft } from '../../../shared/query/draft';
import { sameTarget, type Target } from '../../../shared/query/target';
import { clip } from '../../../shared/syntax/preview';
import { printOptions } from '../../core/settings/settings-store';
import { call } from '../../ipc';
import { Button, IconButton } from '../../ui/Button';
import { PickerPopover, type PickerItem } from '../../ui/Picker';
import { confirmAction } from '../../ui/questions';
import { notifyFailure } from '../../ui/toasts';
import './queries.css';
import { openQuery, useQueries, type LibraryEntry } from './saved-query-store';

function remove({ id, name }: LibraryEntry): void {
  const run = (): void => void call('savedQueries.remove', { id }).catch(notifyFailure);
  if (name) confirmAction({ title: `Delete ${name}?`, body: 'It cannot be brought back.', action: 'Delete', run });
  else run();
}

function itemOf(entry: LibraryEntry): PickerItem {
  const { draft } = entry;
  const summary = clip(
    isPipeline(draft) ? draft.stages.map(({ operator }) => operator).join(' → ') : summariseDraft(draft),
  );
  return {
    id: entry.id,
    group: entry.name ? 'Saved' : 'History',
    text: `${entry.name ?? ''} ${summary}`,
    pick: () => openQuery(entry),
    remove: () => remove(entry),
    content: (
      <>
        {entry.name ? <Bookmark /> : <History />}
        {entry.name && <span className="clip library-name">{entry.name}</span>}
        <code className={entry.name ? 'grow clip muted' : 'grow clip'}>{summary}</code>
        <span className="muted small">{formatMoment(entry.at, printOptions().timeZone ?? 'UTC').slice(0, 16)}</span>
      </>
    ),
  };
}

export function QueryLibrary({ target }: { target: Target }): ReactNode {
  const { saved, history } = useQueries();
  const here = (entry: LibraryEntry): boolean => sameTarget(entry.target, target);
  const footer = history.some(here) && (
    <div className="library-footer">
      <Button
        compact
        tone="quiet"
        onClick={() => void call('savedQueries.clearHistory', { target }).catch(notifyFailure)}
      >
        Clear history
      </Button>
    </div>
  );
  return (
    <PickerPopover
      label="History and saved queries"
      placeholder="Search history and saved queries"
      empty="Queries that you run or save on this collection appear here."
      width={600}
      align="end"
      items={() => [...saved, ...history].filter(here).map(itemOf)}
      footer={footer}
    >
      <IconButton label="History and saved queries" icon={History} />
    </PickerPopover>
  );
}
