// Prints what agent/processes/process-list.windows.ts asks of PowerShell: each process's id, parent and start.
#include <windows.h>
#include <stdio.h>
#include <tlhelp32.h>

int main(void) {
  HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  PROCESSENTRY32 entry = {sizeof entry};
  for (BOOL more = Process32First(snapshot, &entry); more; more = Process32Next(snapshot, &entry)) {
    HANDLE process = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, entry.th32ProcessID);
    FILETIME start, unused;
    if (process && GetProcessTimes(process, &start, &unused, &unused, &unused))
      printf("%lu %lu %llu\n", entry.th32ProcessID, entry.th32ParentProcessID,
             (ULONGLONG)start.dwHighDateTime << 32 | start.dwLowDateTime);
  }
  return 0;
}
