// Every definition here must be:
//
// - regular, so that --member takes it and automata can run it;
// - the same regex under -P and -E, so it has no (?: and no \d;
// - ordered with the longer alternative first, because under -P the first that matches gives -o its
//   span.
//
// A helper's name has a dot, which keeps it apart from the helpers that users are likely to define.
#include "syntax/grok/builtins.h"

static const struct {
    const char *name;
    const char *pattern;
} builtins[] = {
    {"INT", "[+-]?[0-9]+"},
    {"NUMBER", "[+-]?([0-9]*\\.)?[0-9]+"},
    {"WORD", "\\b\\w+\\b"},
    {"NOTSPACE", "\\S+"},
    {"SPACE", "\\s*"},
    {"DATA", ".*?"},
    {"GREEDYDATA", ".*"},
    {"_quoted.double", "\"([^\"\\\\]|\\\\.)*\""},
    {"QUOTEDSTRING", "%{_quoted.double}|'([^'\\\\]|\\\\.)*'|`([^`\\\\]|\\\\.)*`"},

    // RFC 4122, and the three usual ways to write IEEE 802's 48 bits.
    {"_digit.hex", "[0-9A-Fa-f]"},
    {"UUID", "%{_digit.hex}{8}(-%{_digit.hex}{4}){3}-%{_digit.hex}{12}"},
    {"MAC", "\\b(%{_digit.hex}{2}((:%{_digit.hex}{2}){5}|(-%{_digit.hex}{2}){5})"
            "|%{_digit.hex}{4}(\\.%{_digit.hex}{4}){2})\\b"},

    // RFC 3986's grammar for the addresses of RFC 4291. The forms with the most groups after the ::
    // come first. A \B keeps a :: at either end from touching a word, as it does in std::abs.
    {"_ipv4.octet", "25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9]"},
    {"IPV4", "\\b%{_ipv4.octet}(\\.%{_ipv4.octet}){3}\\b"},
    {"_ipv6.group", "[0-9A-Fa-f]{1,4}"},
    {"_ipv6.front", "[0-9A-Fa-f]{1,4}:"},
    {"_ipv6.first96", "\\b%{_ipv6.front}{6}"
                      "|\\B::%{_ipv6.front}{5}"
                      "|(\\b%{_ipv6.front}|\\B:):%{_ipv6.front}{4}"
                      "|(\\b%{_ipv6.front}{1,2}|\\B:):%{_ipv6.front}{3}"
                      "|(\\b%{_ipv6.front}{1,3}|\\B:):%{_ipv6.front}{2}"
                      "|(\\b%{_ipv6.front}{1,4}|\\B:):%{_ipv6.front}"
                      "|(\\b%{_ipv6.front}{1,5}|\\B:):"},
    {"IPV6", "%{_ipv6.first96}(%{IPV4}|%{_ipv6.front}%{_ipv6.group}\\b)"
             "|(\\b%{_ipv6.front}{1,6}|\\B:):%{_ipv6.group}\\b"
             "|(\\b%{_ipv6.front}{1,7}|\\B:):\\B"},
    {"IP", "%{IPV4}|%{IPV6}"},

    // RFC 1123.
    {"_host.label", "[0-9A-Za-z]([0-9A-Za-z-]{0,61}[0-9A-Za-z])?"},
    {"HOSTNAME", "\\b%{_host.label}(\\.%{_host.label})*\\b"},

    // RFC 5321's Mailbox.
    {"_email.atom", "[0-9A-Za-z!#$%&'*+/=?^_`{|}~-]+"},
    {"_email.quoted", "\"([^\"\\\\[:cntrl:]]|\\\\[^[:cntrl:]])*\""},
    {"EMAILADDRESS", "(%{_email.atom}(\\.%{_email.atom})*|%{_email.quoted})"
                     "@(%{HOSTNAME}|\\[(%{IPV4}|IPv6:%{IPV6})])"},

    // RFC 3986, with the // required: without it, any word before a colon would start a URI.
    {"_uri.plain", "[0-9A-Za-z._~!$&'()*+,;=-]|%[0-9A-Fa-f]{2}"},
    {"_uri.host", "\\[(%{IPV6}|[Vv]%{_digit.hex}+\\.[0-9A-Za-z._~!$&'()*+,;=:-]+)]|%{_uri.plain}+"},
    {"_uri.authority", "((%{_uri.plain}|:)*@)?%{_uri.host}(:[0-9]*)?"},
    {"_uri.path", "/(%{_uri.plain}|[:@/])*"},
    {"_uri.query", "(%{_uri.plain}|[:@/?])*"},
    {"URI", "\\b[A-Za-z][0-9A-Za-z+.-]*://(%{_uri.authority}%{_uri.path}?|%{_uri.path})"
            "(\\?%{_uri.query})?(#%{_uri.query})?"},

    // ISO 8601's extended format, and RFC 3164.
    {"_time.hour", "[01][0-9]|2[0-3]"},
    {"_time.minute", "[0-5][0-9]"},
    {"_time.second", "[0-5][0-9]|60"},
    {"_time.month", "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"},
    {"_time.day", "0[1-9]|[12][0-9]|3[01]"},
    {"_iso8601.day", "(0[1-9]|1[0-2])-(0[1-9]|[12][0-9])|(0[13-9]|1[0-2])-30|(0[13578]|1[02])-31"},
    {"_iso8601.zone", "Z|[+-]%{_time.hour}(:?%{_time.minute})?"},
    {"TIMESTAMP_ISO8601", "[0-9]{4}-%{_iso8601.day}[T ]%{_time.hour}:%{_time.minute}"
                          "(:%{_time.second}([.,][0-9]+)?)?%{_iso8601.zone}?"},
    {"_time.clock", "%{_time.hour}:%{_time.minute}:%{_time.second}"},
    {"SYSLOGTIMESTAMP", "\\b%{_time.month} (%{_time.day}| ?[1-9]) %{_time.clock}(\\.[0-9]+)?\\b"},

    // RFC 5424's severities, their short forms in syslog.conf, and those that logging libraries
    // add.
    {"_level.upper", "EMERG(ENCY)?|ALERT|CRIT(ICAL)?|ERR(OR)?|WARN(ING)?|NOTICE"
                     "|INFO(RMATION(AL)?)?|DEBUG|TRACE|FATAL|SEVERE|PANIC"},
    {"_level.lower", "[Ee]merg(ency)?|[Aa]lert|[Cc]rit(ical)?|[Ee]rr(or)?|[Ww]arn(ing)?"
                     "|[Nn]otice|[Ii]nfo(rmation(al)?)?|[Dd]ebug|[Tt]race|[Ff]atal"
                     "|[Ss]evere|[Pp]anic"},
    {"LOGLEVEL", "\\b(%{_level.upper}|%{_level.lower})\\b"},

    // Apache's format %h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-agent}i".
    {"_apache.client", "%{IP}|%{HOSTNAME}"},
    {"_apache.time", "%{_time.day}/%{_time.month}/[0-9]{4}:%{_time.clock} [+-][0-9]{4}"},
    {"_apache.target", "([^ \"\\\\]|\\\\.)+"},
    {"_apache.text", "([^\"\\\\]|\\\\.)*"},
    {"_apache.request", "%{WORD:verb} %{_apache.target:request}( HTTP/%{NUMBER:httpversion})?"
                        "|%{_apache.text:rawrequest}"},
    {"_apache.status", "[0-9]{3}"},
    {"_apache.size", "[0-9]+"},
    {"COMBINEDAPACHELOG", "%{_apache.client:clientip} %{NOTSPACE:ident} %{NOTSPACE:auth}"
                          " \\[%{_apache.time:timestamp}] \"%{_apache.request}\""
                          " (%{_apache.status:response}|-) (%{_apache.size:bytes}|-)"
                          " %{_quoted.double:referrer} %{_quoted.double:agent}"},

    // Whole files. In CSV, the last line ending is followed by a record of one empty field.
    {"_line.end", "\\r?\\n"},
    {"_csv.field", "\"([^\"]|\"\")*\"|([^\",[:cntrl:]]|[[:blank:]])*"},
    {"CSV", "%{_csv.field}((,|%{_line.end})%{_csv.field})*"},
    {"_fasta.record", ">.*(%{_line.end}+[A-Za-z*-]+)+"},
    {"FASTA", "%{_fasta.record}(%{_line.end}+%{_fasta.record})*%{_line.end}*"},
};

void builtins_add(struct dictionary *dictionary) {
    for (size_t i = 0; i < COUNT_OF(builtins); i++) {
        const struct definition definition = {.name = bytes_of(builtins[i].name),
                                              .pattern = bytes_of(builtins[i].pattern),
                                              .is_built_in = true};
        dictionary_add(dictionary, &definition);
    }
}
