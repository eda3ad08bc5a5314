package dev.graft.settings.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.SettingsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads public files that are kept outside the repository. */
class OutsideDataTest {
    private static final Path DATA = Path.of(System.getProperty("graft.test.data", "../../../shared/data"));
    private static final Pattern STATED_RULE =
            Pattern.compile("custom tag|duplicate key|tab is used as indentation|used as a key");

    @BeforeEach
    void needsTheData() {
        assumeTrue(Files.isDirectory(DATA), "skipped: no outside data at " + DATA + "; set graft.test.data");
    }

    @Test
    void readsIniAsConfigparserDoes() throws IOException {
        for (Path json : files("ini", ".configparser.json")) {
            Document document = parse(Format.INI, sibling(json, ".configparser.json", ""));
            assertThat(plain(document.root())).as("%s", json).isEqualTo(json(json));
            assertThat(document.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ini/google.pylintrc | indent-string=<  >
            ini/inih-duplicate_sections.ini | single2=<xyz>}, section1={single1=<def>
            ini/inih-no_value.ini | section_list={section0=true, section1=true}
            ini/inih-normal.ini | test;3=<345>, test4=<4#5#6>, test7=<>, test8=<; not a comment
            ini/inih-normal.ini | foo=<bar>, adams=<42>, funny1=<with = equals>, funny2=<with : colons>
            ini/kube-apiserver.service | kube-apiserver --allow-privileged=true --audit
            ini/mysql-my.cnf | sql-mode=<STRICT_TRANS_TABLES,
            ini/php.ini-development | variables_order=<GPCS>
            ini/supervisord.conf | logfile_backups=<10>
            ini/unreal-DefaultEngine.ini | +ActiveClassRedirects=<(OldClassName="TP_FlyingPawn",
            yaml/compose-ports-22.yml | 22:22>
            yaml/compose-sentry-anchors.yml | restart=<unless-stopped>
            yaml/dropwizard-example.yml | driverClass=<org.h2.Driver>
            yaml/github-workflow-flask-tests.yaml | on={
            yaml/prometheus.yml | scrape_interval=<15s>
            yaml/rails-rubygems-database.yml | development={primary={adapter=<postgresql>
            """)
    void readsRealFilesWithoutWarning(String file, String part) throws IOException {
        Document document = parse(file);
        assertThat(Reading.show(document.root())).contains(part);
        assertThat(document.warnings()).isEmpty();
    }

    @Test
    void readsTheDocumentsOfARealSpringFileByProfile() throws IOException {
        Document document = parse("yaml/spring-petclinic-application.yml");
        assertThat(document.profiles())
                .isNotEmpty()
                .allSatisfy(profile -> assertThat(document.layers(Set.of(profile)))
                        .hasSizeGreaterThan(document.layers(Set.of()).size()));
    }

    @Test
    void warnsWhereInihWouldCutComment() throws IOException {
        Document document = parse("ini/inih-multi_line.ini");
        assertThat(Reading.show(document.root())).contains("multi=<the quick\nbrown fox>, name=<bob smith>");
        Reading.match(document.warnings(), "16: a \";\"", "17: a \";\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ini/inih-bad_section.ini | line 3: the section header is not closed
            yaml/homeassistant-influxdb.yaml | line 20: a custom tag
            """)
    void refusesRealFilesWithFittingMessage(String file, String message) {
        assertThatThrownBy(() -> parse(file)).hasMessageContaining(message);
    }

    @Test
    void readsValidSuiteCasesRightlyOrRefusesThem() throws IOException {
        int handled = 0;
        for (Path json : files("yaml-suite", ".json")) {
            try {
                Document document = parse(Format.YAML, sibling(json, ".json", ".yaml"));
                assertThat(plain(document.root()))
                        .as("%s", json)
                        .usingRecursiveComparison()
                        .withEqualsForType(OutsideDataTest::sameScalar, String.class)
                        .isEqualTo(json(json));
                handled++;
            } catch (SettingsException e) {
                handled += e.problems().stream()
                                .allMatch(problem ->
                                        STATED_RULE.matcher(problem.message()).find())
                        ? 1
                        : 0;
            }
        }
        assertThat(handled).isGreaterThanOrEqualTo(106);
    }

    @Test
    void refusesInvalidSuiteCases() throws IOException {
        int refused = 0;
        for (Path error : files("yaml-suite", ".error")) {
            try {
                parse(Format.YAML, sibling(error, ".error", ".yaml"));
            } catch (SettingsException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThanOrEqualTo(87);
    }

    // The suite's JSON respells numbers, which we keep as typed.
    private static boolean sameScalar(String one, String other) {
        return one.replaceFirst("^(\\d+)\\.0+$", "$1").equals(other.replaceFirst("^(\\d+)\\.0+$", "$1"));
    }

    private static Document parse(String file) throws IOException {
        return parse(file.startsWith("ini/") ? Format.INI : Format.YAML, DATA.resolve(file));
    }

    private static Document parse(Format format, Path file) throws IOException {
        return format.parse(Files.readAllBytes(file), Reading.FILE);
    }

    private static List<Path> files(String folder, String suffix) throws IOException {
        try (Stream<Path> all = Files.list(DATA.resolve(folder))) {
            List<Path> files = all.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
            assertThat(files).isNotEmpty();
            return files;
        }
    }

    private static Path sibling(Path file, String suffix, String replacement) {
        return file.resolveSibling(file.getFileName().toString().replace(suffix, replacement));
    }

    private static Object plain(Node node) {
        if (node instanceof Mapping mapping) {
            Map<String, Object> map = new TreeMap<>();
            mapping.entries().forEach(entry -> map.put(entry.key(), plain(entry.value())));
            return map;
        }
        if (node instanceof Sequence sequence) {
            return sequence.items().stream().map(OutsideDataTest::plain).toList();
        }
        return node instanceof Scalar scalar ? scalar.text() : null;
    }

    private static Object json(Path file) throws IOException {
        try (JsonParser parser = new JsonFactory().createParser(file.toFile())) {
            parser.nextToken();
            return json(parser);
        }
    }

    private static Object json(JsonParser parser) throws IOException {
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            Map<String, Object> map = new TreeMap<>();
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                parser.nextToken();
                map.put(key, json(parser));
            }
            return map;
        }
        if (parser.hasToken(JsonToken.START_ARRAY)) {
            List<Object> list = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                list.add(json(parser));
            }
            return list;
        }
        return parser.hasToken(JsonToken.VALUE_NULL) ? null : parser.getText();
    }
}
