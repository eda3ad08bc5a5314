package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import dev.graft.settings.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The plugins and settings that ship, in a real server. Their own modules test what they compute. */
class ShippedPluginsIT extends EndToEnd {
    @BeforeEach
    void serve() throws Exception {
        graft.start(List.of("cp", "-R", graft.install + "/config", graft.install + "/plugins", ".."))
                .ok();
        graft.serve("--strict");
    }

    private JsonObject result(String... arguments) throws Exception {
        return Json.read(graft.cli(Stream.concat(Stream.of(arguments), Stream.of("--json"))
                                .toArray(String[]::new))
                        .ok()
                        .getBytes(UTF_8))
                .object("result");
    }

    @Test
    void sweepsEvolveAndRepeatsASavedRun() throws Exception {
        assertThat(graft.ok("status")).hasLineCount(1);
        String table = graft.cli(
                        "run",
                        "evolve",
                        "--sweep",
                        "population=50,100",
                        "--sweep",
                        "selection=tournament,roulette",
                        "--mutations",
                        "gaussian,repeat",
                        "--mutations.repeat.mutation",
                        "gaussian",
                        "--save",
                        "runs")
                .ok();
        assertThat(table).hasLineCount(5).matches("(?s)population +selection +best .*");
        graft.ok("config set", "evolve", "crossover", "blend");
        assertThat(table.lines().toList().get(4))
                .contains(" "
                        + result("run", "evolve", "--settings", "runs/evolve-0004.yaml")
                                .members()
                                .get("best") + " ");
    }

    @Test
    void letsARunFollowAnEditOfTheShippedFile() throws Exception {
        Run run = graft.cli("run", "evolve", "--profile", "watch").awaitOutput("generation");
        graft.write(
                "config/evolve.yaml",
                Files.readString(graft.home.resolve("config/evolve.yaml")).replace("size: 3", "size: 1"));
        run.awaitOutput("took up a change; the population is kept");
    }

    @Test
    void addsNeuralNetworksToTheRunningEvolve() throws Exception {
        graft.cli("plugin", "install", "extras/evolve-neuro").ok();
        graft.outside(
                "points.csv",
                IntStream.range(0, 60)
                        .mapToObj(i -> i + "," + i % 7 + (i < 30 ? ",low" : ",high"))
                        .collect(joining("\n", "x,y,kind\n", "\n")));
        String option = "--problem.neural-network.";
        JsonObject learnt = result(
                "run",
                "evolve",
                "--problem",
                "neural-network",
                option + "data",
                "points.csv",
                option + "label",
                "kind",
                option + "model",
                "model.txt");
        assertThat((BigDecimal) learnt.members().get("accuracy")).isGreaterThan(new BigDecimal("0.8"));
        graft.outside("new.csv", "y,x\n1,2\n1,58\n");
        assertThat(graft.cli("run", "classify", "model.txt", "new.csv").ok()).isEqualTo("line,kind\n2,low\n3,high\n");
    }

    @Test
    void encryptsWithBouncyCastleAsABundleOfItsOwn() throws Exception {
        graft.cli("plugin", "install", "extras/cipher").ok();
        graft.outside("plain", "attack at dawn");
        String key = "2b7e151628aed2a6abf7158809cf4f3c";
        graft.cli("run", "encrypt", "plain", "sealed", "--key", key).ok();
        assertThat(graft.cli("run", "decrypt", "sealed", "opened", "--key", key.replace('2', '3'))
                        .fails(1))
                .doesNotContain("7e1516");
        assertThat(graft.home.resolve("outside/opened")).doesNotExist();
        graft.cli("run", "decrypt", "sealed", "opened", "--key", key).ok();
        assertThat(graft.home.resolve("outside/opened")).hasContent("attack at dawn");
    }

    @Test
    void addsAFilterToTheRunningFind() throws Exception {
        graft.cli("plugin", "install", "extras/find").ok();
        String text = graft.outside("tree/a.TXT", "");
        assertThat(graft.cli("run", "find", "tree", "--filter", "extension", "--filter.extension.is", "txt")
                        .ok())
                .isEqualTo(text + "\n");
        graft.cli("plugin", "install", "extras/find-sound").ok();
        byte[] samples = new byte[16_000];
        for (String name : List.of("quiet", "loud")) {
            AudioInputStream sound = new AudioInputStream(
                    new ByteArrayInputStream(samples), new AudioFormat(8000, 16, 1, true, false), 8000);
            AudioSystem.write(
                    sound,
                    AudioFileFormat.Type.WAVE,
                    graft.home.resolve("outside/tree/" + name + ".wav").toFile());
            new Random(1).nextBytes(samples);
        }
        assertThat(graft.cli("run", "find", "tree", "--filter", "sound").ok())
                .endsWith("/loud.wav\n")
                .hasLineCount(1);
    }
}
