package dev.graft.settings.shape;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import dev.graft.settings.Operators;
import dev.graft.settings.Operators.Operator;
import dev.graft.settings.json.Json;
import java.math.BigInteger;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SchemaTest {
    enum Mode {
        FAST_START
    }

    record Plain(
            @Default("2") @Range(min = 1) @Help("How many.") int maxSize,
            @Alias("m") Mode mode,
            @Range(max = 60) Optional<Duration> pause,
            @Default("1, 2") List<Double> rates,
            Map<String, Boolean> on) {}

    record Chosen(Operator one, List<Operator> many) {}

    private static String schema(Class<? extends Record> type) {
        return Json.write(Schema.of("t", List.of(Shapes.of(type, false)), Operators.CATALOG, Operators.UNTRANSLATED))
                .replace('"', '\'');
    }

    @Test
    void describesTypesRangesDefaultsAndAliases() {
        assertThat(schema(Plain.class))
                .isEqualTo(
                        "{'$schema':'https://json-schema.org/draft/2020-12/schema','title':'t','type':'object','properties':{"
                                + "'max-size':{'type':'integer','minimum':1.0,'description':'How many.','default':2},"
                                + "'mode':{'type':'string','enum':['fast-start'],'x-required':true},"
                                + "'m':{'type':'string','enum':['fast-start'],'x-required':true,'x-alias-of':'mode'},"
                                + "'pause':{'type':'string','x-takes':'a duration of at most 60 seconds'},"
                                + "'rates':{'type':['array','string'],'items':{'type':'number'},'default':[1.0,2.0]},"
                                + "'on':{'type':'object','additionalProperties':{'type':'boolean'}}},'additionalProperties':false}");
    }

    @Test
    void definesStrategiesThatHoldTheirOwnKindOnce() {
        String name = Operator.class.getCanonicalName();
        assertThat(schema(Chosen.class))
                .contains(
                        "'many':{'$ref':'#/$defs/" + name + "-list'}",
                        "'inner':{'$ref':'#/$defs/" + name + "','x-required':true}")
                .containsOnlyOnce("'" + name + "':{'anyOf':[{'enum':['invert',");
    }

    record Ticket(
            @Default("123456789012345678901") @Range(min = 1)
            BigInteger serial,

            @Default("UTC") ZoneId zone) {}

    @Test
    void givesABigIntegersDefaultAsTextSoThatNoFormRoundsIt() {
        String schema = Json.write(
                Schema.of("ticket", List.of(Shapes.of(Ticket.class, true)), type -> List.of(), Operators.UNTRANSLATED));
        assertThat(schema)
                .contains(
                        "\"type\":[\"integer\",\"string\"]",
                        "\"default\":\"123456789012345678901\"",
                        "a whole number of at least 1",
                        "\"default\":\"UTC\"",
                        "a time zone such as");
    }
}
