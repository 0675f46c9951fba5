import { registerFeature } from '../../core/registry/registry';
import { watchLab } from './lab-store';
import { LabStatus } from './LabStatus';

registerFeature({
  start: watchLab,
  widgets: [{ slot: 'statusBarRight', order: 10, View: LabStatus }],
});
