import { Upload } from 'lucide-react';
import { whenWritable } from '../../core/commands/conditions';
import { tabCommands } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import { chooseFileToImport, offerImport } from './show-import';

const importFile = { id: 'import.file', label: 'Import a file…', icon: Upload };

registerFeature({
  commands: tabCommands({ kind: 'collection' }, [
    {
      ...importFile,
      // The palette already lists the item of the collection's menu.
      hiddenFromPalette: true,
      menus: [{ menu: 'edit', group: 'files', order: 10 }],
      run: ({ target }) => chooseFileToImport(target),
    },
  ]),
  menuItems: [
    {
      ...importFile,
      menu: 'collection',
      group: 'data',
      order: 10,
      when: whenWritable,
      run: ({ target }) => chooseFileToImport(target),
    },
    {
      ...importFile,
      menu: 'database',
      group: 'data',
      order: 20,
      when: whenWritable,
      run: ({ target }) => chooseFileToImport(target),
    },
  ],
  fileDropTargets: [{ order: 20, offerFor: offerImport }],
});
