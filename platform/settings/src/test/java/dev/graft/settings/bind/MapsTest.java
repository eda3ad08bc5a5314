package dev.graft.settings.bind;

import static dev.graft.settings.Layers.ini;
import static dev.graft.settings.Layers.yaml;

import dev.graft.api.Default;
import dev.graft.settings.Operators;
import dev.graft.settings.Operators.Operator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MapsTest {
    record Labels(Map<String, String> m) {}

    record Weights(@Default("a=1, b=2") Map<String, Integer> m) {}

    record Site(int port) {}

    record Sites(Map<String, Site> m) {}

    record Groups(Map<String, List<String>> m) {}

    record Nested(Map<String, Map<String, Integer>> m) {}

    record Routes(Map<String, Operator> m) {}

    @ParameterizedTest
    @ValueSource(strings = {"[m]\nX-Id = 1\na.b_c = 2", "m.X-Id = 1\nM.a.b_c = 2", "m = X-Id=1, a.b_c=2"})
    void keysKeepTheirCaseAndDots(String text) {
        ini(text).gives(new Labels(Map.of("X-Id", "1", "a.b_c", "2")));
    }

    @Test
    void mergesAcrossLayersAndWithTheDefault() {
        ini("m.b = 3\nm.c = 4", "m.C = 5").gives(new Weights(Map.of("a", 1, "b", 3, "c", 4, "C", 5)));
    }

    @Test
    void nullTakesBackAKeyOrTheWholeMap() {
        yaml("m: {a: x, b: y}", "m: {a: ~}").gives(new Labels(Map.of("b", "y")));
        yaml("m: {a: x, b: y}", "m: ~").gives(new Labels(Map.of()));
    }

    @Test
    void refusesARepeatedKey() {
        ini("[m]\na = 1\na = 2").refuses(Labels.class, "1, line 3: \"m.a\" is already given on line 2; keep one");
    }

    @Test
    void keyEndsWhereTheKeysOfARecordBegin() {
        Sites sites = new Sites(Map.of("example.org", new Site(80)));
        ini("[m.example.org]\nport = 80").gives(sites);
        ini("m.example.org.port = 80").gives(sites);
    }

    @Test
    void holdsLists() {
        ini("m.a.b = x, y\n[m.c]\nz").gives(new Groups(Map.of("a.b", List.of("x", "y"), "c", List.of("z"))));
    }

    @Test
    void keyOfAnInnerMapKeepsItsDots() {
        ini("m.a.b.c = 1").gives(new Nested(Map.of("a", Map.of("b.c", 1))));
        yaml("m: {example.org: {c: 1}}").gives(new Nested(Map.of("example.org", Map.of("c", 1))));
    }

    @Test
    void keyOfAStrategyKeepsItsDots() {
        ini("[m]\nexample.org = swap\nexample.org.swap.size = 2")
                .gives(new Routes(Map.of("example.org", new Operators.Swap(2, false))));
    }
}
