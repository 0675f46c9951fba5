import { useEffect, useState, type FunctionComponent, type ReactNode } from 'react';

/**
 * Returns a component whose code loads when it is first drawn. React's own `lazy` would do, except that React keeps a
 * suspended view blank for 300 ms, and code from the disk arrives much sooner.
 */
export function lazyView<Props extends object>(
  load: () => Promise<FunctionComponent<Props>>,
): FunctionComponent<Props> {
  let loaded: FunctionComponent<Props> | undefined;
  return function LazyView(props: Props): ReactNode {
    const [{ View, error }, setState] = useState<{ View?: FunctionComponent<Props>; error?: Error }>({ View: loaded });
    useEffect(() => {
      if (View) return;
      load().then(
        (component) => {
          loaded = component;
          setState({ View: component });
        },
        (cause: Error) => setState({ error: cause }),
      );
    }, [View]);
    // The nearest boundary shows the failure, and its "Try again" loads anew.
    if (error) throw error;
    return View && <View {...props} />;
  };
}
