import { FileUp } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { namespaceOf } from '../../shared/query/target';
import { findConnection, isOpen } from '../core/connections/connection-store';
import { activeTab, connectionOf } from '../core/tabs/tab-store';
import { bucketOfTab, showUpload } from '../features/gridfs/file-actions';
import { showImport } from '../features/import/show-import';
import { isDialogOpen } from '../ui/Dialog';
import { Placeholder } from '../ui/states';
import { notifyProblem } from '../ui/toasts';

interface Offer {
  title: string;
  take?: (paths: string[]) => void;
}

/** Whatever is dropped, a dialog comes before any write. */
function currentOffer(): Offer {
  const tab = activeTab();
  const connection = tab && findConnection(connectionOf(tab));
  if (isDialogOpen()) return { title: 'Close the dialog before dropping a file' };
  if (!connection || !isOpen(connection) || (tab.kind !== 'collection' && tab.kind !== 'database'))
    return { title: 'Open a collection or a database, then drop the file on it' };
  if (connection.policy.readOnly) return { title: 'This connection is read-only' };
  if (tab.kind === 'database' && tab.page === 'files') {
    const bucket = bucketOfTab(tab);
    return { title: `Upload to the bucket ${bucket.bucket}`, take: (paths) => showUpload(bucket, paths) };
  }
  const target = tab.kind === 'collection' ? tab.target : { connectionId: tab.connectionId, database: tab.database };
  return {
    title: `Import into ${tab.kind === 'collection' ? namespaceOf(tab.target) : tab.database}`,
    take: ([path = '', more]) => (more ? notifyProblem('Import one file at a time.') : showImport(target, path)),
  };
}

export function DropZone(): ReactNode {
  const [title, setTitle] = useState<string>();
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragover' | 'dragleave' | 'drop', act: (event: DragEvent, files: FileList) => void): void =>
      window.addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          event.stopPropagation();
          act(event, event.dataTransfer.files);
        },
        { capture: true, signal: listening.signal },
      );
    on('dragover', () => setTitle(currentOffer().title));
    on('dragleave', ({ relatedTarget }) => relatedTarget ?? setTitle(undefined));
    on('drop', (_, files) => {
      setTitle(undefined);
      const [offer, paths] = [currentOffer(), Array.from(files, (file) => window.sextant.pathOf(file)).filter(Boolean)];
      if (offer.take && paths.length > 0) offer.take(paths);
      else notifyProblem(offer.take ? 'That is not a file on this computer.' : `${offer.title}.`);
    });
    return () => listening.abort();
  }, []);
  return (
    title && (
      <div className="drop-zone">
        <Placeholder icon={FileUp} title={title} />
      </div>
    )
  );
}
