package dev.graft.runtime.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.shape.Languages;
import dev.graft.settings.shape.Translator;
import dev.graft.store.revision.Fault;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AliasesTest extends Routing {
    @BeforeEach
    void stageGreet() {
        stage("hello", 1, new Greet());
        config.file("greet.ini", "times = 2").file("profiles/loud/greet.ini", "times = 9");
        goLive();
    }

    private void alias(String line) {
        config.file("aliases.ini", line);
        goLive();
    }

    @ParameterizedTest
    @CsvSource({
        "greet, 2",
        "greet --times 3, 3",
        "greet --times='3', 3",
        "greet --profile loud, 9",
        "greet --times 3 --profile=loud, 3"
    })
    void putsFlagsAboveProfilesAboveSettings(String words, int times) {
        alias("hi = " + words);
        assertThat(options("hi")).isEqualTo(times(times));
        assertThat(options("greet")).isEqualTo(times(2));
        assertThat(command("hi").help(new Translator(Languages.NONE, type -> Map.of())))
                .isEqualTo("An alias of greet. Greets.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hi = gret                 | no plugin has the command "gret"; did you mean "greet"?
            greet = greet             | hello 1.0.0 has a command of this name
            hi = greet --times many   | not "many"
            hi = greet --password "a  | a quote is not closed
            hi = greet --json         | --json can be given with a call, but not in an alias
            hi = greet --profile      | --profile needs a value
            hi = greet --profile lod  | unknown profile "lod"
            h!i = greet               | a name holds only letters
            """)
    void rejectsALineThatCannotWork(String line, String cause) {
        config.file("aliases.ini", line);
        Fault fault = onlyFault();
        assertThat(fault.text()).startsWith("config/aliases.ini, line 1").contains(cause);
        assertThat(fault.pids()).contains(Aliases.PID);
    }

    @Test
    void refusesAnAliasOfAnAlias() {
        config.file("aliases.ini", "hi = greet", "ho = hi");
        assertThat(onlyFault().text()).contains("no plugin has the command \"hi\"");
    }

    @Test
    void isBoundAgainOnlyWithItsCommand() {
        alias("hi = greet");
        BoundService first = command("hi");
        config.file("aliases.ini", "hi = greet", "ho = greet");
        goLive();
        assertThat(command("hi")).isSameAs(first);
        config.file("greet.ini", "times = 5");
        goLive();
        assertThat(options("hi")).isEqualTo(times(5));
    }

    @Test
    void idlesWhileItsCommandIsGone() {
        alias("hi = greet --times 3");
        remove("hello");
        goLive();
        assertThat(routes.commands()).isEmpty();
        assertThat(routes.idleAliases()).hasSize(1);
        stage("hello", 2, new Greet());
        goLive();
        assertThat(options("hi")).isEqualTo(times(3));
        assertThat(routes.idleAliases()).isEmpty();
    }

    @Test
    void rejectsAVersionThatBreaksItUnlessTolerant() {
        alias("hi = greet --password open-sesame");
        stage("hello", 2, new DemandingGreet());
        config.file("greet.ini", "audience = all");
        assertThat(onlyFault().plugin()).isEqualTo("hello");
        assertThat(check(true)).isEmpty();
        assertThat(routes.commands()).containsOnlyKeys("greet");
    }

    @Test
    void becomesSecretIfItHoldsASecret() {
        config.file("aliases.ini", "hi = greet --password \"open sesame\"", "ho = greet --times 3");
        goLive();
        assertThat(options("hi")).isEqualTo(new Greeting(2, Optional.of("open sesame")));
        assertThat(secrets.isSecret(Aliases.PID, "hi")).isTrue();
        assertThat(secrets.isSecret(Aliases.PID, "ho")).isFalse();
    }
}
