import { perPage, type LoadedPage } from './page';

/**
 * Holds what a page keeps open in the main process, under ids that the page chooses. All of it closes with the page.
 */
export class PageResources<T extends { close(): unknown }> {
  readonly #open: Map<string, { key: string; value: T }> = new Map();

  get(id: string): T | undefined {
    return this.#open.get(id)?.value;
  }

  /**
   * Returns the resource with this id. It is created if it is missing, and replaced if it was made for another `key`.
   */
  obtain(id: string, key: string, create: () => T): T {
    const found = this.#open.get(id);
    if (found?.key === key) return found.value;
    this.close(id);
    const value = create();
    this.#open.set(id, { key, value });
    return value;
  }

  close(id: string): void {
    this.#open.get(id)?.value.close();
    this.#open.delete(id);
  }

  closeAll(): void {
    for (const id of [...this.#open.keys()]) this.close(id);
  }
}

/** Returns a function that gives each page its own set of resources. */
export function resourcesPerPage<T extends { close(): unknown }>(): (page: LoadedPage) => PageResources<T> {
  return perPage(
    () => new PageResources<T>(),
    (resources) => resources.closeAll(),
  );
}
