package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class AliasesIT extends EndToEnd {
    @Test
    void makesACommandOfEachLineAndChecksItLikeAnyChange() throws Exception {
        graft.write("plugins/hello.jar", Files.readAllBytes(Archive.ROOT.resolve("plugins/hello.jar")));
        graft.write("config/profiles/twice/hello.ini", "times = 2\n");
        graft.serve();

        graft.write("config/aliases.ini", "hail = hello --greeting 'All hail' Ada\necho = hello --profile twice\n");
        graft.awaitAnswer("run hail", "All hail, Ada!");
        assertThat(graft.ok("run hail", "Bob", "--greeting=Hi")).isEqualTo("Hi, Bob!");
        graft.ok("config set", "hello", "greeting", "Yo");
        assertThat(graft.ok("run echo")).isEqualTo("Yo, world!\nYo, world!");
        assertThat(graft.ok("commands")).containsPattern("hail +hello 1.1.0 +An alias of hello");

        assertRefused("helo", "did you mean \"hello\"?");
        assertRefused("hello --times many", "must be a whole number");
        assertRefused("hello --profile twise", "did you mean \"twice\"?");
        assertRefused("hello --sweep times=1,2", "not in an alias");
        assertRefused("hello 'Ada", "a quote is not closed");
        assertRefused("hail", "no plugin has the command");
        assertThat(graft.fails("config set", "aliases", "hello", "hello Ada")).contains("has a command of this name");
        graft.delete("config/profiles/twice/hello.ini");
        assertThat(graft.fails("reload")).contains("config/aliases.ini, line 2", "unknown profile");

        graft.ok("plugin stop", "hello");
        assertThat(graft.fails("run hail")).contains("unknown command");
        assertThat(graft.ok("status")).contains("the alias \"hail\": no plugin has the command");
        graft.ok("plugin start", "hello");
        assertThat(graft.ok("run hail")).isEqualTo("All hail, Ada!");
    }

    private void assertRefused(String line, String cause) throws Exception {
        assertThat(graft.fails("config set", "aliases", "bad", line)).contains("the alias \"bad\"", cause);
    }
}
