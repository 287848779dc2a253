/** What an AppImage's `AppRun` puts before and after the user's own value of each variable. */
function additions(folder: string): Record<string, [before: string, after?: string]> {
  return {
    PATH: [`${folder}:${folder}/usr/sbin`],
    LD_LIBRARY_PATH: [`${folder}/usr/lib`],
    GSETTINGS_SCHEMA_DIR: [`${folder}/usr/share/glib-2.0/schemas`],
    XDG_DATA_DIRS: [`${folder}/usr/share/`, ':/usr/share/gnome:/usr/local/share/:/usr/share/'],
  };
}

/**
 * Gives the search paths back their values from before the AppImage started, so that git and builds do not load the
 * app's libraries. The app itself still finds those, since the loader read its path at the start.
 */
export function leaveAppImage({ env, execPath }: Pick<NodeJS.Process, 'env' | 'execPath'>): void {
  const folder = env.APPDIR;
  if (!folder || !execPath.startsWith(`${folder}/`)) return;
  for (const [name, [before, after = '']] of Object.entries(additions(folder))) {
    const value = env[name];
    if (!value?.startsWith(before) || !value.endsWith(after)) continue;
    const own = value.slice(before.length + 1, value.length - after.length);
    if (own) env[name] = own;
    else Reflect.deleteProperty(env, name);
  }
  // zsh would give each program that it starts the AppImage's name.
  delete env.ARGV0;
  delete env.OWD;
}
