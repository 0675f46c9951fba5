import { systemFolders } from '../system/folders';

export function defaultProfileDir(): string {
  return systemFolders().profile;
}
