/** What plots need of their surroundings. Bundlers put browser.ts in the place of node.ts. */
export interface Platform {
  /** Bytes as a zlib stream (RFC 1950). */
  readonly deflate: (bytes: Uint8Array) => Uint8Array;
  /** SVG text as a PNG file, with some number of pixels for each of its own. */
  readonly rasterise: (svg: string, scale: number) => Promise<Uint8Array>;
  readonly save: (path: string, bytes: Uint8Array) => Promise<void>;
}
