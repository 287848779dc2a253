/** What a patch applies to. */
export interface PatchTarget {
  repository?: string;
  branch?: string;
  base?: string;
  level?: number;
}

/** What to try: a working folder on the master's machine, or a patch in Base64. */
export interface Work {
  /** The name shown on the screen. */
  title: string;
  request: { folder: string } | ({ patch: string } & PatchTarget);
}

const MAX_PATCH_BYTES = 32 * 1024 * 1024;

export function folderWork(folder: string): Work {
  return { title: folder, request: { folder } };
}

export function patchWork(file: File): Promise<Work> {
  return new Promise((resolve, reject) => {
    if (file.size > MAX_PATCH_BYTES) throw new Error(`${file.name} is larger than the limit of 32 MiB.`);
    const reader = new FileReader();
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. To try a folder, give its path.`));
    reader.onload = () => {
      const url = reader.result as string;
      resolve({ title: file.name, request: { patch: url.slice(url.indexOf(',') + 1) } });
    };
    reader.readAsDataURL(file);
  });
}
