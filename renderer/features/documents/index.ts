import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { useWorkspace } from '../../core/tabs/tab-store';
import { documentCommands } from './commands';
import { DocumentsPage } from './DocumentsPage';
import { documentsLoadOutcome } from './load-outcome';
import { followTabs } from './run-query';
import { hasEditsTooLargeToStore } from './unsaved-edits';

function readQuitWarnings(): string[] {
  const tooLarge = useWorkspace
    .getState()
    .tabs.some((tab) => tab.kind === 'collection' && hasEditsTooLargeToStore(tab));
  return tooLarge ? ['Unsaved changes that are too large to be kept will be lost.'] : [];
}

registerFeature({
  start: followTabs,
  pages: [
    definePage('collection', {
      page: 'documents',
      label: 'Documents',
      order: 10,
      // This page is not loaded lazily, because it is the first that most launches show.
      View: DocumentsPage,
      worksOffline: () => true,
      loadOutcome: documentsLoadOutcome,
    }),
  ],
  commands: documentCommands,
  quitWarnings: [{ stores: [useWorkspace], read: readQuitWarnings }],
});
