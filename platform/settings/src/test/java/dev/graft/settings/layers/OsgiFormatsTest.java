package dev.graft.settings.layers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.ValueTypes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.felix.cm.file.ConfigurationHandler;
import org.apache.felix.cm.json.io.Configurations;
import org.apache.felix.utils.properties.TypedProperties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** OSGi's formats, as a bundle gets them, against Felix's own readers and writers on seeded input. */
@SuppressWarnings("JdkObsolete") // Felix writes only a Dictionary.
class OsgiFormatsTest {
    private static final List<Class<?>> TYPES = List.of(
            String.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            Byte.class,
            Short.class,
            Character.class,
            Boolean.class,
            int.class,
            long.class,
            float.class,
            double.class,
            byte.class,
            short.class,
            char.class,
            boolean.class);

    private final Random random = new Random(18);

    private static Effective read(String path, String text, boolean former) {
        Source source = new Source(Slot.of(path).orElseThrow(), path, "", "", former);
        return new Settings(Path.of("config"), List.of())
                .next(List.of(source), Map.of(), Set.of(), any -> text.getBytes(UTF_8))
                .of("t");
    }

    private static Map<String, String> delivered(String path, String text) {
        Effective effective = read(path, text, false);
        assertThat(effective.problems()).as(text).isEmpty();
        Map<String, Object> values = new HashMap<>();
        effective
                .flat()
                .forEach((key, one) -> values.put(
                        key, one.type().isEmpty() ? one.value() : ValueTypes.value(one.texts(), one.type())));
        return shown(values);
    }

    private static Map<String, String> shown(Map<String, ?> values) {
        Map<String, String> shown = new TreeMap<>();
        values.keySet().forEach(key -> shown.put(key, shown(values.get(key))));
        return shown;
    }

    private static String shown(Object value) {
        return value instanceof Collection<?> items
                ? items.stream().map(OsgiFormatsTest::shown).toList().toString()
                : value.getClass().getSimpleName() + Arrays.deepToString(new Object[] {value});
    }

    private String pick(int most, String... pieces) {
        return random.ints(random.nextInt(most + 1), 0, pieces.length)
                .mapToObj(i -> pieces[i])
                .collect(joining());
    }

    private Object item(Class<?> type, String... pieces) {
        return switch (type.getSimpleName().toLowerCase(Locale.ROOT).substring(0, 3)) {
            case "int" -> random.nextInt();
            case "lon" -> random.nextLong();
            case "flo" -> random.nextInt(1000) / 8f;
            case "dou" -> -random.nextInt(1000) / 8d;
            case "byt" -> (byte) random.nextInt();
            case "sho" -> (short) random.nextInt();
            case "cha" -> "a\" é=".charAt(random.nextInt(5));
            case "boo" -> random.nextBoolean();
            default -> pick(6, pieces);
        };
    }

    private Map<String, Object> values(boolean collections, String... pieces) {
        Map<String, Object> values = new TreeMap<>();
        for (int i = random.nextInt(4); i >= 0; i--) {
            Class<?> type = TYPES.get(random.nextInt(TYPES.size()));
            Object array = Array.newInstance(type, random.nextInt(4));
            List<Object> items = new ArrayList<>();
            for (int at = 0; at < Array.getLength(array); at++) {
                items.add(item(type, pieces));
                Array.set(array, at, items.get(at));
            }
            int kind = random.nextInt(collections ? 3 : 2);
            values.put("k" + i + pick(2, ".a", "-B", "_"), kind == 0 ? item(type, pieces) : kind == 1 ? array : items);
        }
        return values;
    }

    @Test
    void readsWhatFelixWritesAsConfig() throws IOException {
        for (int i = 0; i < 1000; i++) {
            Map<String, Object> values = values(true, "a", " ", "=", "\"", "\\", "\n", "\t", "é", "#", "[", ",", "}");
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            ConfigurationHandler.write(file, new Hashtable<>(values));
            assertThat(delivered("t.config", file.toString(UTF_8)))
                    .as(file.toString(UTF_8))
                    .isEqualTo(shown(values));
        }
    }

    @Test
    void readsWhatFelixWritesAsJson() throws IOException {
        for (int i = 0; i < 1000; i++) {
            StringWriter file = new StringWriter();
            Configurations.buildWriter()
                    .build(file)
                    .writeConfiguration(new Hashtable<>(values(true, "a", " ", "\"", "\n", "é", "//", "/*", ":")));
            String text = "// a comment\n" + file.toString().replaceFirst("\\{", "{ /* another */");
            assertThat(delivered("t.cfg.json", text))
                    .as(text)
                    .isEqualTo(shown(Configurations.buildReader()
                            .build(new StringReader(text))
                            .readConfiguration()));
        }
    }

    private static Map<String, String> byFileInstall(String text) throws IOException {
        TypedProperties file = new TypedProperties();
        file.load(new StringReader(text));
        return shown(file);
    }

    @Test
    void readsTypedCfgAsFileInstallDoes() throws IOException {
        for (int i = 0; i < 1000; i++) {
            TypedProperties written = new TypedProperties(false);
            written.put("first", 1);
            written.putAll(values(false, "a", " ", "=", "\"", "\n", "é", "#", "[", ","));
            StringWriter file = new StringWriter();
            written.save(file);
            assertThat(delivered("t.cfg", file.toString()))
                    .as(file.toString())
                    .isEqualTo(byFileInstall(file.toString()));
        }
    }

    @Test
    void readsPlainCfgAsFileInstallDoes() throws IOException {
        for (int i = 0; i < 3000; i++) {
            String text = "on = yes\noff =\nname = on\n"
                    + IntStream.range(0, 3)
                            .mapToObj(key ->
                                    "k" + key + List.of("=", " = ", ": ", " ").get(random.nextInt(4)) + "v"
                                            + pick(
                                                    6,
                                                    "a",
                                                    " ",
                                                    "é",
                                                    "\\t",
                                                    "\\b",
                                                    "\\u00e9",
                                                    "\\\\x",
                                                    "\\\\\\\\y",
                                                    "#",
                                                    "=",
                                                    "%d{x}",
                                                    "\\\n   z",
                                                    "\\\n# off\n\n  z",
                                                    "${on}",
                                                    "${${name}}",
                                                    "${off:-d}",
                                                    "${no:-${on}}",
                                                    "${on:+p}",
                                                    "${off:+p}",
                                                    "${no:+p}",
                                                    "$\\\\{on\\\\}",
                                                    "$\\\\{env:X\\\\}",
                                                    "\\$\\$\\\\\\{ctx:a\\}",
                                                    "${java.version}")
                                            + "\n")
                            .collect(joining());
            assertThat(delivered("t.cfg", text)).as(text).isEqualTo(byFileInstall(text));
        }
    }

    @Test
    void expandsReferencesInTypedValuesAndGivesJsonsOwnTypes() {
        assertThat(delivered("t.cfg", "n = \"5\"\ni = I\"${n}\"\nl = (\"${sys:no.such:-x}\")\nt = \"$\\\\{n\\\\}\""))
                .isEqualTo(shown(Map.of("n", "5", "i", 5, "l", List.of("x"), "t", "${n}")));
        assertThat(
                        delivered(
                                "t.cfg.json",
                                "{\"a\": 1, \"b\": [1, 2.5], \"c:int[]\": \"3\", \"d\": {\"x\": [1.0]}, \"e:Integer\": \"${sys:no.such:-4}\"}"))
                .isEqualTo(shown(Map.of(
                        "a", 1L, "b", new Double[] {1.0, 2.5}, "c", new int[] {3}, "d", "{\"x\":[1.0]}", "e", 4)));
        assertThat(read("t.cfg.json", "{\"db\": {\"password\": \"x\"}}", false)
                        .find("db")
                        .secret())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            t.config   | a="1"~b=plain                  | line 2: a value must stand in double quotes
            t.config   | a="1"~b="open                  | line 2: a quote is not closed
            t.config   | a=["1" "2"]                    | line 1: the list lacks a comma
            t.config   | a="say "hi""                   | line 1: text follows the value
            t.config   | a=B"yes"                       | line 1: "a" has the type Boolean, and so must be true or false
            t.config   | a=D"5"                         | line 1: Felix takes a number without a point for its bits
            t.cfg      | a="x"~b=X"300"                 | line 2: "b" has the type Byte
            t.cfg      | a="x"~b=I"${a}"                | line 2: "b" has the type Integer
            t.cfg      | <?xml version="1.0"?>          | line 1: properties in XML
            t.cfg      | a=${b}~b=${c:-${a}}            | form a cycle
            t.cfg.json | {~"a": 1,~}                    | line 3: this is not valid JSON
            t.cfg.json | {~"a:Integer": 1.5}            | line 2: "a" has the type Integer
            t.cfg.json | {"a": 1,~"a:Long": 2}          | line 2: duplicate key
            t.cfg.json | {"jcr:title": "x"}             | line 1: what follows the colon in a key must be a type
            t.cfg.json | {"a": null}                    | line 1: a configuration cannot hold null
            t.cfg.json | {"a": [1, "x"]}                | line 1: the list mixes types
            t.cfg.json | {":configurator:version": "1"} | line 1: this is a bundle's resource
            """)
    void refusesWhatFelixWouldMisreadOrDrop(String path, String text, String message) {
        assertThat(read(path, text.replace('~', '\n'), false).problems())
                .first()
                .asString()
                .contains(message);
    }

    @Test
    void warnsOfATypedValueAmongPlainOnes() {
        assertThat(read("t.cfg", "a = I\"1\"\nb = 2", false).warnings())
                .singleElement()
                .asString()
                .contains("line 1: this is written as a typed value, but stays text, since the value on line 2");
    }

    @Test
    void anOverrideKeepsTheTypeThatItFits() {
        Folder folder =
                new Folder().file("a.config", "n=I\"1\"\nm=I\"1\"").file("profiles/city/a.ini", "n = 2\nm = many");
        assertThat(folder.next().of("a").flat().values())
                .extracting(Setting::type)
                .containsExactly("Integer", "");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            t.cfg | k = "x"                   | x     | "k" is not what 1.0.0 made
            t.cfg | k = I"x"                  | I"x"  | is read as 1.0.0 did until it next changes
            t.cfg | k = ${k:+x}               | ${k:+x} | is read as 1.0.0 did until it next changes
            t.ini | k = 1~a:b = 2~c: 3        | 1     | "a:b" is not what 1.0.0 made
            t.cfg | a = 1~k = ${a}            | 1     |
            """)
    void aFileThatTheLastReleaseStoredStillHasAReading(String path, String text, String value, String warning) {
        Effective effective = read(path, text.replace('~', '\n'), true);
        assertThat(effective.problems()).isEmpty();
        assertThat(effective.find("k").value()).isEqualTo(value);
        assertThat(effective.warnings().toString()).contains(warning == null ? "[]" : warning);
    }
}
