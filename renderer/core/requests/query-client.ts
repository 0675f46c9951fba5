import { notifyManager, QueryClient } from '@tanstack/react-query';

/** The library's defaults suit a web API. These suit a database that may be in production, or on this machine. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // A server gets no request that neither the user nor a view's stated interval asked for.
      retry: false,
      refetchOnWindowFocus: false,
      refetchOnReconnect: false,
      // A local server answers whether or not the machine has a network.
      networkMode: 'always',
      // Answers can hold many megabytes, so they are not compared, and they are freed with the view that showed them.
      structuralSharing: false,
      gcTime: 0,
    },
  },
});

// The default is a timer, which would hold each answer back behind other tasks.
notifyManager.setScheduler(queueMicrotask);

// Mounting makes the client listen for the window being hidden and shown.
queryClient.mount();
