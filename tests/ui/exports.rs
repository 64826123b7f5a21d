mod exporter {
    grammar_macros::grammar! {
        #[export] pub grammar Scaled(scale: u8) { s -> u8 = "1" => { scale }; #[token] word<x> = x; }
        #[export] pub grammar Broken { s = mising; }
        #[export] pub grammar BadBlock { s -> u8 = "1" => { "one" }; }
        #[export(all)] pub grammar Listed = "a";
    }
}

grammar_macros::grammar! {
    use grammar exporter::Scaled as scaled;
    use grammar exporter::Broken as broken;
    use grammar exporter::BadBlock as bad_block;
    use grammar exporter::Scaled;

    grammar NoArgument = scaled;
    grammar NoRule = scaled::wort<"a">;
    grammar EmptyToken = scaled::word<"">;
    grammar OtherInput for [u8] = scaled;
    grammar ReportedOnce = broken;
    grammar AlsoReportedOnce = bad_block;
}

fn main() {}
