package dev.graft.settings.bind;

import static dev.graft.settings.Layers.ini;
import static dev.graft.settings.Layers.json;
import static dev.graft.settings.Layers.yaml;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Default;
import dev.graft.settings.Layers;
import dev.graft.settings.Operators;
import dev.graft.settings.Operators.Operator;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Nothing;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GeneratedSettingsTest {
    record Pool(long maxSize, boolean keepAlive) {}

    record Sample(
            String userName,
            double mutationRate,
            Duration timeLimit,
            List<String> hostNames,
            Map<String, String> extraLabels,
            Pool workerPool,
            Operator mainOperator,
            Booking booking) {}

    record Booking(
            Instant made,
            OffsetDateTime start,
            LocalDateTime end,
            List<LocalTime> breaks,
            ZoneId zone,
            UUID id,
            BigInteger price) {}

    record Leaf(@Default("1") int a, List<String> b, Optional<Operator> use) {}

    record Wide(
            Optional<Leaf> a,
            List<Leaf> b,
            Map<String, Leaf> c,
            List<Operator> d,
            Map<String, List<Operator>> e,
            List<List<Optional<Integer>>> f,
            Map<String, Map<String, Boolean>> g,
            Set<Map<String, Duration>> h) {}

    private static final String[] PIECES = {
        "a", "Z", "7", " ", ".", "-", "=", ":", "#", ";", "é", "\\", "${x}", "@", "/"
    };
    private static final String[] WORDS = {
        "a", "b", "c", "d", "e", "f", "g", "h", "use", "swap", "twice", "inner", "0", "1", "", "a=1", "x, y", "null",
        "("
    };

    private final Random random = new Random(1);

    @Test
    void everyFormatAndSpellingGivesTheSameRecord() throws IOException {
        for (int i = 0; i < 300; i++) {
            Operators.Swap swap = new Operators.Swap(1 + random.nextInt(99), false);
            Pool pool = new Pool(random.nextLong(), random.nextBoolean());
            String label = "K_" + i + ".x-y";
            Sample sample = new Sample(
                    text(),
                    random.nextGaussian(),
                    Duration.ofMillis(random.nextInt(1 << 30)),
                    List.of("a" + text() + "z", "b" + text() + "z"),
                    Map.of(label, text()),
                    pool,
                    swap,
                    booking());
            Map<String, Object> keys = new LinkedHashMap<>();
            keys.put(respell("user-name"), sample.userName());
            keys.put(respell("mutation-rate"), sample.mutationRate());
            keys.put(respell("time-limit"), sample.timeLimit().toMillis() + "ms");
            keys.put(respell("host-names"), sample.hostNames());
            keys.put(respell("extra-labels") + "." + label, sample.extraLabels().get(label));
            keys.put(respell("worker-pool.max-size"), pool.maxSize());
            keys.put(respell("worker-pool.keep-alive"), pool.keepAlive());
            keys.put(respell("main-operator"), "swap");
            keys.put(respell("main-operator.swap.size"), swap.size());
            Booking booking = sample.booking();
            Map.of(
                            "made",
                            booking.made(),
                            "start",
                            booking.start(),
                            "end",
                            booking.end(),
                            "breaks",
                            booking.breaks(),
                            "zone",
                            booking.zone(),
                            "id",
                            booking.id(),
                            "price",
                            booking.price())
                    .forEach((key, value) -> keys.put("booking." + key, value));

            StringBuilder ini = new StringBuilder();
            StringBuilder yaml = new StringBuilder();
            List<String> flags = new ArrayList<>();
            keys.forEach((key, value) -> {
                yaml.append(key + ": " + Json.write(value) + "\n");
                for (Object item : value instanceof List<?> items ? items : List.of(value)) {
                    ini.append(key + " = \"" + item + "\"\n");
                    flags.add("--" + key + "=" + item);
                }
            });
            ini(ini.toString()).gives(sample);
            yaml(yaml.toString()).gives(sample);
            json(Json.write(keys)).gives(sample);
            new Layers(List.of(Flags.parse(flags, Shapes.of(Sample.class, true), Operators.CATALOG, Layers.CALLER)))
                    .gives(sample);
        }
    }

    @Test
    void aSavedRunGivesTheSameTimesIdsAndNumbersWithoutQuotes() throws IOException {
        for (int i = 0; i < 300; i++) {
            Booking booking = booking();
            String lines = Json.members(booking).entrySet().stream()
                    .map(key -> key.getKey() + ": " + key.getValue().toString().replaceAll("[\\[\\]]", "") + "\n")
                    .collect(joining());
            yaml(lines).gives(booking);
            Snapshot saved = new Snapshot(
                    Shapes.of(Booking.class, true),
                    ini(lines.replace(": ", " = ")).bind(Booking.class));
            json(Json.write(saved.settings())).gives(booking);
        }
    }

    @Test
    void anyTreeGivesARecordOrAReason() {
        for (int i = 0; i < 10_000; i++) {
            List<Mapping> layers = Stream.generate(() -> mapping(4))
                    .limit(1 + random.nextInt(3))
                    .toList();
            Bound bound = new Layers(layers).bind(Wide.class);
            assertThat(bound.value() != null)
                    .as("%s", layers)
                    .isEqualTo(bound.report().problems().isEmpty()
                            && bound.report().missing().isEmpty());
        }
    }

    @Test
    void aCallThatTakesOverCheckedPartsGetsWhatAFullBindingGives() {
        Shape.Group shape = Shapes.of(Wide.class, false);
        int bound = 0;
        for (int i = 0; i < 5_000; i++) {
            List<Mapping> layers = List.of(mapping(2), mapping(2));
            Bound checked = Binding.of(layers.subList(0, 1), Operators.CATALOG, Layers.FOLDER)
                    .bind(shape);
            Binding call = new Binding(
                    layers, 1, Operators.CATALOG, Layers.CALLER, (layer, key) -> layer == 0, Map.of(), Maker.PLAIN);
            Bound full = call.bind(shape);
            Bound quick = call.bind(shape, checked.parts());
            assertThat(quick.value()).as("%s", layers).isEqualTo(full.value());
            assertThat(quick.fingerprint()).isEqualTo(full.fingerprint());
            assertThat(quick.report().problems()).isEqualTo(full.report().problems());
            bound += full.value() != null && !checked.parts().isEmpty() ? 1 : 0;
        }
        assertThat(bound).isGreaterThan(100);
    }

    private Booking booking() {
        List<String> zones = ZoneId.getAvailableZoneIds().stream().sorted().toList();
        ZoneOffset offset = ZoneOffset.ofTotalSeconds(900 * random.nextInt(-72, 73));
        Instant made = Instant.ofEpochSecond(
                60L * random.nextInt(), random.nextBoolean() ? 0 : random.nextLong(60_000_000_000L));
        OffsetDateTime start = made.atOffset(offset);
        BigInteger price = new BigInteger(random.nextInt(3300), random);
        return new Booking(
                made,
                start,
                start.toLocalDateTime(),
                List.of(start.toLocalTime(), LocalTime.NOON),
                random.nextBoolean() ? offset : ZoneId.of(zones.get(random.nextInt(zones.size()))),
                new UUID(random.nextLong(), random.nextLong()),
                random.nextBoolean() ? price : price.negate());
    }

    private String text() {
        return random.ints(random.nextInt(6), 0, PIECES.length)
                .mapToObj(i -> PIECES[i])
                .collect(joining());
    }

    private String respell(String key) {
        String respelled = key.replace("-", List.of("-", "_", " ", "").get(random.nextInt(4)));
        return random.nextBoolean() ? respelled.toUpperCase(Locale.ROOT) : respelled;
    }

    private String words() {
        return random.ints(1 + random.nextInt(4) / 3, 0, WORDS.length)
                .mapToObj(i -> WORDS[i])
                .collect(joining("."));
    }

    private Mapping mapping(int depth) {
        return new Mapping(
                Stream.generate(() -> new Entry(words(), node(depth - 1)))
                        .limit(random.nextInt(4))
                        .toList(),
                origin());
    }

    private Node node(int depth) {
        return switch (random.nextInt(depth > 0 ? 7 : 3)) {
            case 0 -> new Scalar(words(), origin());
            case 1 -> new Flag(origin());
            case 2 -> new Nothing(origin());
            case 3 ->
                new Sequence(
                        Stream.generate(() -> node(depth - 1))
                                .limit(random.nextInt(3))
                                .toList(),
                        origin());
            default -> mapping(depth);
        };
    }

    private Origin origin() {
        return new Origin("tree", random.nextInt(9), Layers.FOLDER);
    }
}
