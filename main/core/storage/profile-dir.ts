import { systemFolders } from '../platform/folders';

export function defaultProfileDir(): string {
  return systemFolders().profile;
}
