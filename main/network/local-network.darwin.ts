const ADVICE =
  'macOS says this too if the local network is denied. In System Settings > Privacy & Security > Local Network, ' +
  'allow Headrace, or the terminal app that started it';

/**
 * Since macOS 15, a program that the user has not allowed on the local network is told that the host is unreachable.
 * Gives a sentence with no full stop for such a failure, and otherwise none.
 */
export function localNetworkAdvice(failure: string, platform = process.platform): string[] {
  return platform === 'darwin' && /EHOSTUNREACH|No route to host/.test(failure) ? [ADVICE] : [];
}
