import { ChartLine, Eye, Table2, type LucideIcon } from 'lucide-react';
import type { CollectionKind } from '../../../shared/contract/catalog';

export const collectionIcons: Readonly<Record<CollectionKind, LucideIcon>> = {
  collection: Table2,
  view: Eye,
  timeseries: ChartLine,
};
