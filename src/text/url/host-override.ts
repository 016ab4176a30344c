/** One rule of the setting HOST_OVERRIDES. */
export interface HostOverride {
  /** A host name, or `*.` and a name for all of its subdomains. */
  host: string;
  /** Null for any port. */
  port: number | null;
  /** Whether the header may be sent unencrypted too. */
  overHttp: boolean;
  /** A header's name in small letters, or "proxy". */
  name: string;
  value: string;
}
