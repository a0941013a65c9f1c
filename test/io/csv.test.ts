import { readFileSync } from "node:fs";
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
