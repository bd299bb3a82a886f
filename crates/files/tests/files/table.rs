use std::path::Path;

use brne_files::{Result, Table};
use brne_test_data::test_with_data;

use crate::assert_says;

const CLEAN: [[f64; 2]; 4] = [[0.0, 0.1], [7.0, 7.0], [1.5, -2.25], [3.0, 4.125]];

fn tracks(text: &str) -> Result<Vec<Vec<f64>>> {
    let table = Table::parse(text, "in.csv")?;
    let column = |(index, name)| {
        let index = if table.has_header() { table.column(&[name])? } else { index };
        Ok(table.numbers(index)?.to_vec())
    };
    ["t", "id", "x", "y"].into_iter().enumerate().map(column).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for text in [
        "t,id,x,y\n0,7,1.5,3\n0.1,7,-2.25,4.125\n",
        "t;id;x;y\n0;7;1,5;3\n0,1;7;-2,25;4,125",
        "sep=;\nt;id;x;y;\n0;7;1,5;3;\n;;;;\n0,1;7;-2,25;4,125;\n",
        "Y\tX\tID\tT\n3\t1.5\t7\t0\n4.125\t-2.25\t7\t0.1\n",
        "Hall B, 3 May,,\nExported,2026,5\n\nt,id,x,y\n\n0,7,1.5,3\n\n0.1,7,-2.25,4.125\n\n",
        "\"t\", \"id\", \"x\", \"y\"\n\"0\",\"7\",\"1,5\",\"3\"\n\"0,1\",\"7\",\"-2,25\",\"4,125\"",
        "t [s],id,x (m),y_m,note\n0,7,1.5,3,\"a, b\"\n0.1,7,-2.25,4.125,\n",
        "t,id,x,y\ns,-,m,m\n0,7,1.5,3\n# a pause\nt,id,x,y\n0.1,7,-2.25,4.125\n",
        ",t,id,x,y\n0,0,7,1.5,3\n1,0.1,7,-2.25,4.125\n",
        "# t id x y\n0e0 7.0 1.5 3\n  1e-1   7.0 -2.25 4.125\n",
        "# made by the lab's own export script\n0 7 1,5 3\n0,1 7 -2,25 4,125\n",
        "Hall B\n0\t7\t1.5\t3\n0.1\t7\t-2.25\t4.125\n",
        "t|id|x|y\n---|---|---|---\n0|7|+1.5|3.\n.1|7|-2.25|4.125\n",
    ] {
        assert_eq!(tracks(text).unwrap_or_else(|error| panic!("{text}: {error}")), CLEAN, "{text}");
    }
}

#[test]
fn a_doubtful_table_is_refused_with_the_line_and_the_cause() {
    for (text, parts) in [
        ("t,id,x,y\n0,7,1,3\n\n\n1,7,oops,4\n", ["line 5", "`x` holds \"oops\""]),
        ("t,id,x,y\n0,7,,\n1,7,2,4\n2,7,2,4\n", ["line 2", "`x` is empty"]),
        ("0,7,?,?\n1,7,2,4\n2,7,2,4\n", ["line 1", "column 3"]),
        ("t,id,x,y\n0,7,NaN,3\n", ["line 2", "not a finite number"]),
        ("t,id,x,y\n0,7,1,3\n#N/A,7,1,3\n", ["line 3", "#N/A"]),
        ("t,id,x,y\n0,7,1,3\n1,7,2,4\n0,1,7,1,5,3\n", ["line 4", "decimal commas"]),
        ("t,id,x,y\n0,0,7,1,5,3,0\n0,1,7,1,5,3,0\n", ["line 2", "decimal commas"]),
        ("t;id;x;y\n0.5;7;1,500;3\n", ["line 2", "thousands"]),
        ("t,id,x (cm),y (cm)\n0,7,150,300\n", ["no column `x`", "x (cm)"]),
        ("t,id,x,y\nms,,cm,cm\n0,7,150,300\n", ["in.csv, line 2", "ms"]),
        ("t,id,x,X,y\n0,7,1,2,3\n", ["line 1", "two columns called `x`"]),
        ("just words\n", ["in.csv", "no rows of numbers"]),
    ] {
        assert_says(tracks(text).expect_err(text), &parts);
    }
}

#[test]
fn a_header_alone_is_a_table_of_no_rows() {
    assert_eq!(tracks("t,id,x,y\n").unwrap(), [[0.0; 0]; 4]);
}

#[test]
fn tables_past_the_limits_are_refused() {
    assert_says(tracks(&"1,".repeat(300)).unwrap_err(), &["more than 256 columns"]);
    assert_says(tracks(&"1,".repeat(100_000)).unwrap_err(), &["line 1", "longer than"]);
}

#[test_with_data("raw-tracks")]
fn the_eth_and_ucy_recordings_read_whole(folder: &Path) {
    for (name, width) in [("biwi_eth", 4), ("crowds_zara01", 4), ("eth_hotel_obsmat", 8)] {
        let path = folder.join(name).with_extension("txt");
        let table = Table::read(&path).unwrap();
        let lines = std::fs::read_to_string(path).unwrap().lines().count();
        assert_eq!((table.width(), table.has_header()), (width, false));
        assert_eq!(table.numbers(width - 1).unwrap().len(), lines);
    }
}
