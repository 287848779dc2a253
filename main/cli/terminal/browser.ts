const OPENERS: Partial<Record<NodeJS.Platform, [string, ...string[]]>> = {
  darwin: ['open'],
  // Not explorer.exe, which shows a folder if the link has a `=`.
  win32: ['rundll32.exe', 'url.dll,FileProtocolHandler'],
};

interface Opener {
  readonly program: string;
  readonly args: string[];
  readonly env: NodeJS.ProcessEnv;
}

/** What shows a link in the user's browser. */
export function openerOf(url: string, platform: NodeJS.Platform, env: NodeJS.ProcessEnv): Opener {
  const [program, ...args] = OPENERS[platform] ?? ['xdg-open'];
  // A browser that starts now would inherit the variable, and the app that a headrace:// link opens would run as Node.
  return { program, args: [...args, url], env: { ...env, ELECTRON_RUN_AS_NODE: undefined } };
}
