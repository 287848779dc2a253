import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const SYSTEM_FOLDER = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32');

export interface WindowsProcess {
  pid: number;
  /**
   * The parent's id. Windows keeps it even after the parent has ended, and an unrelated process has been given that
   * id.
   */
  parent: number;
  startedAt: number;
}

const LIST = [
  'Get-CimInstance Win32_Process -Property ProcessId,ParentProcessId,CreationDate -ErrorAction Stop',
  'Where-Object CreationDate',
  "ForEach-Object { $_.ProcessId, $_.ParentProcessId, $_.CreationDate.ToFileTimeUtc() -join ' ' }",
].join(' | ');

/** A file time counts tenths of a microsecond from the year 1601. */
const FILE_TIME = { perMs: 10_000, zero: Date.UTC(1601, 0) };

/** Lists processes through PowerShell, since `tasklist` names no parents and `wmic` is gone from Windows 11. */
export async function listWindowsProcesses(): Promise<WindowsProcess[]> {
  const powershell = join(SYSTEM_FOLDER, 'WindowsPowerShell', 'v1.0', 'powershell.exe');
  const args = ['-NoProfile', '-NonInteractive', '-Command', LIST];
  const listing = promisify(execFile)(powershell, args, { windowsHide: true, timeout: 60_000 });
  listing.child.stdin?.end();
  return parseProcesses((await listing).stdout);
}

export function parseProcesses(listing: string): WindowsProcess[] {
  return [...listing.matchAll(/^(\d+) (\d+) (\d+)\r?$/gm)].map(([, pid, parent, fileTime]) => ({
    pid: Number(pid),
    parent: Number(parent),
    startedAt: Math.round(Number(fileTime) / FILE_TIME.perMs) + FILE_TIME.zero,
  }));
}
