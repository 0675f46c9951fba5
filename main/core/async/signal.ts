export type Unsubscribe = () => void;

/** A signal is one typed event. Whoever listens gets the function that stops listening, and must call it. */
export class Signal<T = void> {
  readonly #listeners: Set<(value: T) => void> = new Set();

  listen(listener: (value: T) => void): Unsubscribe {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  emit(value: T): void {
    for (const listener of [...this.#listeners]) listener(value);
  }
}
