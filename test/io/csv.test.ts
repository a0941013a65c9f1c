import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readCsv, writeCsv } from "funspace/io";
import { expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";

const read = (text, options) => readCsv(typeof text === "string" ? Buffer.from(text) : text, options);
const plain = ({ names, columns }) => [names, columns.map((column) => [...column])];
const COLUMNS = [
  [0, 0.5],
  [-0.001, 1234.5],
];
const clean = "t,coût €\n0,-0.001\n0.5,1234.5\n";

it.each([
  ["clean", clean],
  ["a byte-order mark and CRLF", `\uFEFF${clean.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\uFEFF${clean}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(clean, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(clean.replace("€", "\x80"), "latin1")],
  ["semicolons and decimal commas", "t;coût €\n0;-0,001\n0,5;1.234,5\n"],
  ["a declared separator", "sep=|\nt|coût €\n0|-0.001\n.5|1234.5"],
  ["tabs", "t\tcoût €\n0\t−0.001\n0.5\t1,234.5\n"],
  ["aligned spaces", "    t   coût €\n  0.0  -1.0D-3\n  0.5   1.2345d+03\n"],
  ["quotes and trailing commas", '"t", "coût €",\n"0", "-0.001",\n0.5,"1,234.5",\n'],
  [
    "titles, comments, units and blank rows",
    "Run 5, March\n# a note\n\nt,coût €\n(s),(EUR)\n,\n0,-0.001\n\n% more\n0.5,1234.5\n",
  ],
  ["a header in a comment", "# written today\n# t,coût €\n0,-1e-3\n5e-1,1234.5\n"],
])("reads %s", async (_, text) => {
  expect(plain(await read(text))).toEqual([["t", "coût €"], COLUMNS]);
});

it("reads tables with no header, one column, other scripts or columns of text", async () => {
  expect(plain(await read("Results\n0 -1.0-003\n0.5 1234.5"))).toEqual([["column1", "column2"], COLUMNS]);
  expect(plain(await read("1,2\n3,4"))).toEqual([
    ["column1", "column2"],
    [
      [1, 3],
      [2, 4],
    ],
  ]);
  expect(plain(await read("x\n1,5\n2", { delimiter: ";" }))).toEqual([["x"], [[1.5, 2]]]);
  expect(
    (await read(Buffer.from("\xe2\xf0\xe5\xec\xff\n1", "latin1"), { encoding: "windows-1251" })).names,
  ).toEqual(["время"]);
  expect(plain(await read("a,note,b\n1,good,2\n3,,4", { columns: ["b", "a"] }))).toEqual([
    ["b", "a"],
    [
      [2, 4],
      [1, 3],
    ],
  ]);
  expect(plain(await read("x,10\n1,2", { header: true }))).toEqual([
    ["x", "10"],
    [[1], [2]],
  ]);
});

it.each([
  ["a,b\n1,2\n\n3,\n", /line 4: b has no value/],
  ["a,b\n1,oops\n3,4\n", /line 2: b is "oops"/],
  ["1,n/a\n3,4\n", /line 1: .*header/],
  ["a,b\n1,2\n#N/A,4\n", /line 3: a is "#N\/A"/],
  ["a,b\n1,1e999\n", /line 2: .*not a finite number/],
  ["a,b\n1,2,3\n", /line 2: there are 3 cells/],
  ["a,note\n1,good\n", /option columns/],
  ["a\tb\n1,234\t5\n", /line 2: "1,234" may have a decimal mark or a thousands mark/],
  ["a;b\n1,5;2.5\n", /line 2: .*decimal mark of this table is ","/],
  ["x\n1,5\n2,5\n", /line 2: "1,5" may be one number or two/],
  ['a,b\n"1,2\n3,4\n', /line 2: a quotation mark/],
  ["a,b\n", /no rows of numbers/],
  [Buffer.from("\xe2\xf0\xe5\xec\xff\n1", "latin1"), /line 1: .*encoding/],
  [Buffer.from("PK\x03\x04\x14\x00\x06\x07\x08\x09\x0a\x0b"), /not a text file/],
])("refuses %j", (text, message) => expectRejection(read(text), "parse", message));

const XY = [
  [1, 0.5],
  [0, 2.5],
];
const UNNAMED = ["column1", "column2"];

it.each([
  ["NumPy's header, though one is asked for", "# x y\n1 0\n0.5 2.5\n", { header: true }],
  ["a header that is split otherwise than the rows", "# x, y\n1 0\n0.5 2.5 # a remark\n"],
  ["a channel flow's comments", "% Re = 180\n%\n%   x    y\n% -------\n%\n 1 0\n 0.5 2.5\n"],
  ["bare units", "x,y\nnm,CPS\n1,0\n0.5,2.5\n"],
  ["compound units, and a ratio's", "x,y\nkg/m^3,1\n1,0\n0.5,2.5\n"],
  ["a buoy's commented units", "#x y\n#mo kts\n1 0\n0.5 2.5\n"],
  ["a stellar model's preamble", '1 2 3\nversion mass Z\n"r24" 1.0D0 0.02\n\n1 2\nx y\n1 0\n0.5 2.5\n'],
  ["a footer", "x,y\n1,0\n0.5,2.5\nExported on 5 May 2020\n"],
  ["a count of rows after them", "x y\n1 0\n0.5 2.5\n2 rows written\n"],
  ["the second of two tables", "a,b\n7,8\nx,y\n1,0\n0.5,2.5\n", { block: 1 }],
  ["the last of two that NumPy wrote", "# a b\n7 8\n\n# x y\n1 0\n0.5 2.5\n", { block: -1 }],
  [
    "the lines that it is told to",
    "x,y\nfathom,langley\n1,0\n0.5,2.5\nTotal,2.5\n",
    { headerLine: 1, lastLine: 4 },
  ],
  ["rows without gaps", "x,y\nnan,NaN\n1,0\n3,\nNA,4\n0.5,2.5\n", { missing: "drop" }],
  [
    "rows without the user's marks of gaps",
    "x y\nMM MM\n1 0\n3 -999.00\ninf 4\n0.5 2.5\n9 99\n",
    { missing: "drop", missingValues: ["MM", -999, "inf", "99.0"] },
  ],
  ["pandas's print, with its index", "     x    y\n0  1.0  0.0\n1  0.5  2.5", { columns: ["x", "y"] }],
  ["R's table, with its index", '"x" "y"\n"1" 1 0\n"2" 0.5 2.5\n', { columns: ["x", "y"] }],
])("reads names and numbers from %s", async (_, text, options) => {
  expect(plain(await read(text, options))).toEqual([["x", "y"], XY]);
});

it.each([
  ["an airfoil's title", "NACA 2412 AIRFOIL\n1.0 0.0\n0.5 2.5\n"],
  ["a title as wide as the table", "NACA 2412\n1.0 0.0\n0.5 2.5\n"],
  ["a count of points", "2\n1 0\n0.5 2.5\n"],
  ["a spectrometer's markers", "Pixels: 2\n>>>>>Begin Data<<<<<\n1\t0\n0.5\t2.5\n>>>>>End Data<<<<<\n"],
  [
    "lists of settings",
    "TITLE,a 1\nFIRSTX,1\nNPOINTS,2\nXYDATA\n1,0\n0.5,2.5\n\nExtras\nSpeed,100\nGain,2\n",
  ],
])("passes over %s", async (_, text) => {
  expect(plain(await read(text))).toEqual([UNNAMED, XY]);
});

it("takes a table with labels, and not the count above it", async () => {
  expect(plain(await read("2\nname,a\nfoo,1\nbar,2\n", { columns: ["a"] }))).toEqual([["a"], [[1, 2]]]);
});

it("passes over the counts of an airfoil's two surfaces", async () => {
  expect(plain(await read("A thin section\n2. 2.\n\n0 0\n1 0.1\n\n0 0\n1 -0.1\n"))[1]).toEqual([
    [0, 1, 0, 1],
    [0, 0.1, 0, -0.1],
  ]);
});

it("reads gaps as NaN on request, and keeps each value in its column", async () => {
  const columns = async (text, options) => plain(await read(text, { missing: "nan", ...options }))[1];
  expect(await columns("x,y\n,\n1,NaN\n,2\n")).toEqual([
    [NaN, 1, NaN],
    [NaN, NaN, 2],
  ]);
  expect(await columns(",\n1,2\n")).toEqual([
    [NaN, 1],
    [NaN, 2],
  ]);
  expect(
    await columns("MM,v\n1,MM\n2,5\n3,-9\n", { missingValues: ["MM", -9], columns: ["MM", "v"] }),
  ).toEqual([
    [1, 2, 3],
    [NaN, 5, NaN],
  ]);
  await expectRejection(read("1", { missingValues: [-9] }), "invalid-argument", /missing must be/);
  expect(await columns("a\tb\tc\n1\t\t3\n4\t5\t6\n")).toEqual([
    [1, 4],
    [NaN, 5],
    [3, 6],
  ]);
  expect(await columns("day,v\n2024-01-01,\n2024-01-02,2\n2024-01-03,\n", { columns: ["v"] })).toEqual([
    [NaN, 2, NaN],
  ]);
  await expectRejection(columns("a b c\n1 3\n4 5 6\n"), "parse", /line 2: .*spaces do not show/);
  await expectRejection(columns("a,b\n1,oops\n3,4\n"), "parse", /line 2: b is "oops"/);
});

it.each([
  ["x,y\nnan,nan\n1,2\n", /line 2: x is "nan".*missing: "nan"/],
  ["x,y\ninf,-inf\n1,2\n", /line 2: x is "inf".*missingValues: \["inf"\]/],
  ["<0.01,<0.05\n1,2\n", /line 1: column1 is "<0.01"/],
  ["x y\n 1.000-2.000\n 2.000 3.000\n 3.000 4.000\n", /line 2: .*run together/],
  ["x,y\nERR,ERR\n1,2\n", /line 2: .*faulty row/],
  ["x,y,z\nfoo,1\n1,2,3\n4,5,6\n", /line 2: x is "foo"/],
  ["x,y\n1,2\nx,y\n3,4\n", /line 3: .*2 tables, from lines 2, 4.*block: 0/],
  ["1 2\n3 4\n\n5 6 7\n8 9 10\n", /line 4: .*2 tables/],
  ["x,y\n1,2\n3,4\nTotal,6\n", /line 4: .*lastLine: 3/],
  ["x,y\n1,2\n3,4\n5.5e", /line 4: .*lastLine: 3/],
  ["x\n1\n2\noops\n", /line 4: "oops"/],
])("loses no row of %j in silence", (text, message) => expectRejection(read(text), "parse", message));

it("rounds every number as the language's own parser does", () => {
  const digits = fc.stringMatching(/^\d{1,12}$/);
  const cell = fc
    .tuple(fc.constantFrom("", "-", "+"), digits, digits, fc.integer({ min: -30, max: 30 }))
    .map(([sign, whole, fraction, power]) => `${sign}${whole}.${fraction}e${power}`);
  return fc.assert(
    fc.asyncProperty(fc.array(cell, { minLength: 1 }), async (cells) => {
      expect(plain(await read(cells.join("\n")))[1]).toEqual([cells.map(Number)]);
    }),
  );
});

// A pattern that backtracks would take hours over these.
it.each([
  ["spaces", `# a${" ".repeat(1e6)}(b\n1 0\n0.5 2.5`],
  ["digits", `${"1".repeat(1e6)}x,b\n1,0\n0.5,2.5`],
  ["returns", `"a${"\r".repeat(1e6)}a",b\n1,0\n0.5,2.5`],
])("reads a header with a million %s", async (_, text) => {
  expect(plain(await read(text))[1]).toEqual(XY);
});

it("refuses a file past its limit without reading it", async () => {
  const path = scratch("huge.csv");
  writeFileSync(path, "");
  truncateSync(path, 2 ** 32);
  await expectRejection(readCsv(path), "limit", /4 GiB; the limit is 500 MiB/);
});

it("writes tables that read back to the bit, and no name that a spreadsheet would run", async () => {
  const path = scratch("table.csv");
  const names = ["=1+1", "@a", "-b", "'+c", 'say "x, y"', "# n", "température"];
  const column = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), {
    minLength: 3,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(fc.tuple(...names.map(() => column)), async (columns) => {
      await writeCsv(path, { names, columns });
      expect(plain(await readCsv(path))).toEqual([names, columns]);
    }),
  );
  expect(readFileSync(path, "utf8")).toMatch(/^"'=1\+1","'@a","'-b",/);
  await expectRejection(writeCsv(path, { names: ["a"], columns: [[NaN]] }), "non-finite", /column a/);
  await expectRejection(
    writeCsv(`${scratch("absent")}/t.csv`, { names: ["a"], columns: [[1]] }),
    "io",
    /no such file/,
  );
});
