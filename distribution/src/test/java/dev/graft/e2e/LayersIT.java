package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LayersIT extends EndToEnd {
    @Test
    void letsEachLayerOverrideThoseBelowAndExplainsIt() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.write("config/shout.ini", "# first\nmark = 1\n");
        graft.write("config/shout.keys/mark", "2\n");
        for (String system : List.of("linux", "mac")) {
            graft.write("config/profiles/" + system + "/shout.ini", "mark = 3\n");
        }
        graft.write("config/profiles/prod/shout.yaml", "mark: 4\n");
        graft.write("config/profiles/city/shout.ini", "mark = 6\ntext = city\n");
        graft.write("config/profiles/greedy/shout.ini", "mark = 7\n");
        graft.serve("--profile", "prod,prud");
        assertThat(graft.ok("status")).contains("\"prud\" has no settings; did you mean \"prod\"?");
        graft.ok("config set", "shout", "MARK", "5");
        assertThat(graft.ok("config explain", "shout", "mark").replace("/mac/", "/linux/"))
                .isEqualTo("""
                mark = 5  (config set)
                  overrides 4  (config/profiles/prod/shout.yaml, line 1)
                  overrides 3  (config/profiles/linux/shout.ini, line 1)
                  overrides 2  (config/shout.keys/mark)
                  overrides 1  (config/shout.ini, line 2)
                  overrides 0  (default)""");
        assertThat(graft.cli("run", "shout", "--profile", "city,greedy").ok()).endsWith("mark 7 city\n");
        graft.outside("mine.yaml", "mark: 8\ntext: ${env:HOME}\n");
        assertThat(graft.cli("run", "shout", "--profile", "city", "--settings", "mine.yaml")
                        .ok())
                .endsWith("mark 8 ${env:HOME}\n");
        assertThat(graft.cli("run", "shout", "--mark", "9", "--settings", "mine.yaml", "${sys:user.home}")
                        .ok())
                .endsWith("mark 9 ${sys:user.home}\n");
        graft.outside("doubtful.ini", "text = Hi ;short\n");
        Run sweep = graft.cli("run", "shout", "--settings", "doubtful.ini", "--sweep", "mark=1,2", "--json");
        assertThat(sweep.ok()).containsOnlyOnce("warning: doubtful.ini, line 1");
        assertThat(sweep.err()).containsOnlyOnce("warning: doubtful.ini, line 1");
        graft.outside("own.yaml", "mark: 1\n---\nspring.profiles: own\nmark: 2\n");
        assertThat(graft.cli("run", "shout", "--settings", "own.yaml", "--profile", "own")
                        .ok())
                .contains("mark 2");
        graft.ok("config unset", "shout", "mark");
        assertThat(graft.ok("config get", "shout", "mark")).isEqualTo("4");

        graft.write("config/profiles/city/shout.ini", "mrak = 6\n");
        assertThat(graft.fails("reload")).contains("config/profiles/city/shout.ini, line 1: unknown key \"mrak\"");
    }

    @Test
    void readsBareLinesTouchedFlagsAndRelativePaths() throws Exception {
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.write("config/tuned.ini", "file = in/put.csv\n[SRA accessions]\nSRR1\nSRR2\n");
        graft.serve();
        graft.write("config/tuned.keys/verbose", "");
        Graft.eventually(() -> assertThat(
                        graft.ask("run tuned-show").object("result").members())
                .containsEntry("verbose", true)
                .containsEntry("sraAccessions", List.of("SRR1", "SRR2"))
                .containsEntry("file", graft.home.resolve("config/in/put.csv").toString()));
        graft.cli("config", "set", "tuned", "file", "near.csv").ok();
        assertThat(graft.ask("run tuned-show").object("result").text("file"))
                .isEqualTo(graft.home.resolve("outside/near.csv").toString());
    }

    @Test
    void followsReferencesLiveAndWaitsForMissingTargets() throws Exception {
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.serve();
        graft.write("config/tuned.ini", "level = ${ref:common/size}\n");
        assertThat(graft.fails("reload")).contains("${ref:common/size} names a key that is not set");
        graft.write("config/common.ini", "size = 2\n");
        graft.awaitAnswer("run tuned-show", "tuned 1.0.0 level 2");
        assertThat(graft.fails("config set", "common", "size", "${ref:tuned/level}"))
                .contains("cycle");

        graft.write("config/common.ini", "size = ${file:../outside/size}\n");
        assertThat(graft.fails("reload")).contains("outside/size is missing");
        for (String size : List.of("3", "4")) {
            graft.outside("size", size + "\n");
            graft.awaitAnswer("run tuned-show", "tuned 1.0.0 level " + size);
        }
        graft.delete("outside/size");
        assertThat(graft.fails("reload")).contains("outside/size is missing");
        assertThat(graft.ok("run tuned-show")).endsWith("level 4");
    }

    @Test
    void checksFilesWithOrWithoutAServerAndAppliesNone() throws Exception {
        graft.drop(Jar.of("needy", "1.0.0"));
        graft.outside("tuned.ini", "level = x\nregoin = north\n");
        graft.outside("good/tuned.yaml", "region: north\n");
        for (int round = 0; round < 2; round++) {
            assertThat(graft.cli("config", "check", "tuned.ini").fails(1))
                    .contains("line 1: \"level\" must be", "line 2: unknown key \"regoin\"");
            assertThat(graft.cli("config", "check", "good").ok()).contains("passes");
            if (round == 0) {
                graft.serve();
            }
        }
        assertThat(graft.trace()).isEmpty();
        graft.write("config/tuned.ini", "region = north\n");
        graft.ok("reload");
        graft.stop();
        graft.cli("config", "check").ok();
        graft.write("config/tuned.ini", "region = north\nlevel = x\n");
        assertThat(graft.cli("config", "check").fails(1)).contains("config/tuned.ini, line 2");
    }

    @Test
    void printsAFileAsItIsReadWithoutAServer() throws Exception {
        graft.outside("a.ini", "Bare\nKey = 0123\nKey = ${env:X}\nkey = NO\n[s s]\nempty =\n");
        assertThat(graft.cli("config", "parse", "a.ini").ok().replaceAll("\\n *", ""))
                .isEqualTo(
                        "{\"Bare\": true,\"Key\": [\"0123\",\"${env:X}\"],\"key\": \"NO\",\"s s\": {\"empty\": \"\"}}");
        graft.outside("a.ini", "[open\n");
        assertThat(graft.cli("config", "parse", "a.ini").fails(1)).contains("a.ini, line 1");
    }
}
