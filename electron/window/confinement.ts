import { app, type BrowserWindowConstructorOptions, type Event, session, shell } from 'electron';
import { destinationOf } from './destination.ts';

/** Keeps every window on the master's pages, with no powers that a browser's tab lacks. */
export function confinePages(
  masterUrl: () => string,
  windowOptions: () => BrowserWindowConstructorOptions,
): void {
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  // Chromium would otherwise download dictionaries.
  defaultSession.setSpellCheckerLanguages([]);

  /** Says whether a link may open in the app. A link to any other web page is opened in the browser. */
  function admit(url: string): boolean {
    const destination = destinationOf(url, masterUrl());
    if (destination === 'browser') void shell.openExternal(url);
    return destination === 'app';
  }

  function checkNavigation(event: Event<{ url: string }>): void {
    if (!admit(event.url)) event.preventDefault();
  }

  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', checkNavigation);
    contents.on('will-redirect', checkNavigation);
    // A raw log gets a window of the app's, since the system's browser is not signed in.
    contents.setWindowOpenHandler(({ url }) =>
      admit(url) ? { action: 'allow', overrideBrowserWindowOptions: windowOptions() } : { action: 'deny' },
    );
  });
}
