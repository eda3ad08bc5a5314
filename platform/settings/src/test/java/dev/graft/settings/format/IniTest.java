package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mark;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IniTest {
    private final Reading ini = new Reading(Format.INI);

    @Test
    void keepsSpellingOrderAndRepeats() {
        ini.gives(
                "Top.Key = ${x}\n[ s 1 ]\na=1\nA=2\na=3\n[s 1]", "{Top.Key=<${x}>, s 1={a=<1>, A=<2>, a=<3>}, s 1={}}");
        ini.gives("a\u00A0=\u00A01\u00A0", "{a=<1>}");
    }

    @Test
    void tellsBareKeyFromEmptyValue() {
        ini.gives("a\nb =\nc ; note", "{a=true, b=<>, c=true}");
    }

    @Test
    void cutsCommentsOnlyBetweenSpacesAndOutsideQuotes() {
        ini.gives("; a\n #b\npw=ab#c;d\ncolor = #007A87\nport = 80 ; web", "{pw=<ab#c;d>, color=<#007A87>, port=<80>}");
        ini.gives("a = ; none\nb = ;\nc = 1px #fff\nd =   #general", "{a=<>, b=<;>, c=<1px #fff>, d=<#general>}");
        ini.gives("a = \"x ; y\" # z\nb = it's ; Bob's\nc = say 'x # y'", "{a=<x ; y>, b=<it's>, c=<say 'x # y'>}");
    }

    @Test
    void warnsOfWhatOthersTakeForComment() {
        ini.warns("a = 1 ;x\nb = 2 #web", "{a=<1 ;x>, b=<2 #web>}", "1: a \";\" or \"#\"", "2: a \";\" or \"#\"");
    }

    @Test
    void warnsOfBackslashesThatGitWouldUndo() {
        ini.warns("a = say \\\"hi\\\"", "{a=<say \\\"hi\\\">}", "1: the backslash before each quote");
        ini.warns("a = x\\\n  y", "{a=<x\\\ny>}", "2: the backslash before this line");
        ini.gives("a = x\\\nb =\n  C:\\c\\\n  C:\\d", "{a=<x\\>, b=<\nC:\\c\\\nC:\\d>}");
    }

    @Test
    void dropsQuotesOnlyAroundWholeValue() {
        ini.gives("a = ' x '\nb = \"x\", \"y\"\nc = \"\nd = ''", "{a=< x >, b=<\"x\", \"y\">, c=<\">, d=<>}");
    }

    @Test
    void marksQuotesAndCutComments() {
        assertThat(ini.marks("a = x")).isEmpty();
        assertThat(ini.marks("a = 'x'")).containsExactly(Mark.QUOTED);
        assertThat(ini.marks("a = x\n  y # z")).containsExactly(Mark.COMMENT_CUT);
    }

    @Test
    void takesBackslashesLiterally() {
        ini.gives(
                "unc=\\\\host\\share\ndir=C:\\new\\tmp\\\nnext=1",
                "{unc=<\\\\host\\share>, dir=<C:\\new\\tmp\\>, next=<1>}");
    }

    @Test
    void continuesAfterSpaceAndBackslash() {
        ini.gives("a = x  \\\n# off \\\n   y=1 \\\nz\nb = \\\n w \\\n\nc = 1 \\", "{a=<x y=1 z>, b=<w>, c=<1>}");
    }

    @Test
    void continuesOnDeeperLinesOnly() {
        ini.gives("a = x\n  y\n\n  ; note\n  z\n\nb =\n  k=v", "{a=<x\ny\n\nz>, b=<\nk=v>}");
        ini.gives("[s]\n  a = 1\n  b = 2\nc = 3", "{s={a=<1>, b=<2>, c=<3>}}");
    }

    @Test
    void warnsWhenContinuationLooksLikeKeyOrSection() {
        ini.warns("a = 1\n b = 2\n [s]", "{a=<1\nb = 2\n[s]>}", "2: this looks like", "3: this looks like");
        ini.warns(
                "a = \\\nb = 2",
                "{a=<b = 2>}",
                "2: this looks like a key or section but continues the value on line 1");
    }

    @Test
    void refusesLineIndentedUnderBareKey() {
        ini.refuses("[s]\nhosts\n  a", "2: a key with no \"=\" has a line indented under it");
    }

    @Test
    void splitsEachLineByItself() {
        Map<String, String> lines = Map.of(
                "a:1", "a=<1>",
                "b:http://x/?q=1", "b=<http://x/?q=1>",
                "c: x=y", "c=<x=y>",
                "d : with = equals", "d=<with = equals>",
                "fruit:model = Mac", "fruit:model=<Mac>",
                "vfs:a b=c", "vfs:a b=<c>",
                "idmap config * : range = 1-2", "idmap config * : range=<1-2>",
                "idmap config HOME: backend = rid", "idmap config HOME: backend=<rid>",
                "e = x: y", "e=<x: y>");
        lines.forEach((one, first) ->
                lines.forEach((other, second) -> ini.gives(one + "\n" + other, "{" + first + ", " + second + "}")));
        ini.warns("shadow: snapdir = .zfs", "{shadow=<snapdir = .zfs>}", "1: the key was taken to end at the colon");
    }

    @Test
    void takesNoKeyIntoAValueWhereTabsAndSpacesAreMixed() {
        List<String> indents = List.of("\t", "  ", "    ", "\t ", " \t", "\t\t", "        ");
        for (String first : indents) {
            for (String second : indents) {
                if ((first + second).contains("\t") && (first + second).contains(" ")) {
                    ini.gives(
                            first + "a =\n" + second + "b:c = 2\n" + first + "d: 3\n" + second + "[s]",
                            "{a=<>, b:c=<2>, d=<3>, s={}}");
                }
            }
        }
        ini.gives("\ta = 1\n    bare\n    b = x\n\t\ty>=2", "{a=<1>, bare=true, b=<x\ny>=2>}");
        ini.refuses("    a = 1\n\tbare", "2: this and line 1 mix tabs and spaces");
    }

    @Test
    void readsQuotedCommandsAsGitDoes() {
        ini.gives("a = \"!f() { echo \\\"x ; y\\\" \\\\; }; f\" ; note", "{a=<!f() { echo \"x ; y\" \\; }; f>}");
        ini.gives(
                "a = \"!x ; y \\\n  # z ; w\\\nv\" ; note\nb = \"C:\\dir\\\" ; a \"note\"",
                "{a=<!x ; y # z ; wv>, b=<C:\\dir\\>}");
    }

    @Test
    void splitsAtColonsAsFormerlyForWhatWasStoredSo() {
        assertThat(Reading.show(Format.INI
                        .parseAsFormerly("a:b = 1\nc: 2\n\td = 3\n    e = 4".getBytes(UTF_8), Reading.FILE)
                        .root()))
                .isEqualTo("{a=<b = 1>, c=<2\nd = 3\ne = 4>}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"https://example.org/a", "C:\\x", "d:/x", "::1", "fe80::1", "[2001:db8::1]:80"})
    void leavesAddressesAndPathsWhole(String line) {
        ini.gives("a: 1\n" + line, "{a=<1>, " + line + "=true}");
    }

    @Test
    void keepsWholeLineWhereItMayBeListItem() {
        assertThat(ini.entries("host:8080 ; web\nhttps://x/?a=1\na: 1\nb =2\nC:\\data"))
                .extracting(Entry::line)
                .containsExactly("host:8080", "https://x/?a=1", null, null, null);
    }

    @Test
    void gathersPhpArrays() {
        ini.gives("a[] = 1\nb[x] = 2\na[] = 3\n[s]\na[] = 4", "{a=[<1>, <3>], b[x]=<2>, s={a=[<4>]}}");
    }

    @Test
    void allowsCommentAfterHeader() {
        ini.gives("[a] ; [x]\n[b];x]\n[c] #x\n[d[0]]\n[e \"f\"]", "{a={}, b={}, c={}, d[0]={}, e \"f\"={}}");
    }

    @Test
    void warnsOfIncludes() {
        ini.warns(
                "!include a.cnf\n!includedir /b\n%include c\ninclude = d",
                "{include=<d>}", "1: includes are not followed", "2: includes", "3: includes");
    }

    @Test
    void reportsAllErrorsWithTheirLines() {
        ini.refuses(
                "[a\n[]\n[b] c = 1\n= 2\n[d ; e]",
                "1: the section header is not closed",
                "2: the section has no name",
                "3: text follows",
                "4: the value has no key",
                "5: the section header is not closed");
    }

    @Test
    void stopsAfterHundredErrors() {
        assertThatThrownBy(() -> ini.parse("[a\n".repeat(500)))
                .hasMessageEndingWith("line 101: there are more problems from here on; mend those above first");
    }

    @Test
    void givesEachKeyItsFirstLine() {
        assertThat(ini.entries("# c\na = 1\n  2\n\nb\n[s]"))
                .extracting(entry -> entry.origin().line())
                .containsExactly(2, 5, 6);
    }
}
