import { navigate as navigateBrowser, useLocationProperty, useSearch } from 'wouter/use-browser-location';
import { BASE } from '../api/base.ts';

/** Goes to a screen, given by its path from the master's root. */
export function navigate(path: string, options?: { replace?: boolean }): void {
  navigateBrowser(BASE + path, options);
}

/** Returns a function that navigates, unless the user has gone to another screen before it is called. */
export function navigateLater(path: string): () => void {
  const from = window.location.pathname;
  return () => {
    if (window.location.pathname === from) navigate(path);
  };
}

/** Reads a value anew at each navigation, in the same render as the router. */
export function useAtNavigation(read: () => string): string {
  return useLocationProperty(read);
}

/** For the router, which decodes the query once before it parses it. A name such as `a%20b` must survive that. */
export function useEscapedSearch(): string {
  return useSearch().replaceAll('%25', '%2525');
}
