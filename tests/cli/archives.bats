#!/usr/bin/env bats
# --archives: the files in tar, zip and 7z archives.
# shellcheck disable=SC2154,SC1083 # helpers set $stderr; braces are in the names of files
load helpers

setup() {
    needs_feature libarchive
    needs_feature zlib
    cd "$BATS_TEST_TMPDIR" || return
    mkdir -p logs/old
    printf 'one\nerror a\n' >logs/a.log
    printf 'error b\nlast' >logs/b.txt
    echo 'error c' | gzip >logs/old/c.log.gz
    FILES=(logs/a.log logs/b.txt logs/old/c.log.gz)
}

seven_zip() {
    7zr a "$@" >/dev/null
}

# flip FILE OFFSET: changes one byte.
flip() {
    python3 -c 'import sys
with open(sys.argv[1], "r+b") as file:
    data = bytearray(file.read())
    data[int(sys.argv[2])] ^= 0x55
    file.seek(0)
    file.write(data)' "$@"
}

@test "each file is searched under its own name, in every format, from a file or a pipe" {
    tar -cf x.tar "${FILES[@]}"
    tar -cf x.v7 --format=v7 "${FILES[@]}"
    tar -czf x.tgz --format=pax "${FILES[@]}"
    zip -q x.zip "${FILES[@]}"
    seven_zip x.7z "${FILES[@]}"
    for x in x.tar x.v7 x.tgz x.zip x.7z; do
        wanted="$x{logs/a.log}:2:4:error a\n$x{logs/b.txt}:1:0:error b\n$x{logs/old/c.log.gz}:1:0:error c\n"
        gives 0 "$wanted" --archives -nb error "$x"
        same "$stderr" ''
        same "$(pdgrep --archives --label="$x" -nb error < <(cat "$x"))" "$(printf '%b' "$wanted")"
    done
}

@test "counts, names, limits, context and verdicts go by file" {
    tar -cf x "${FILES[@]}"
    gives 0 'x{logs/a.log}:1\nx{logs/b.txt}:0\nx{logs/old/c.log.gz}:0\n' --archives -c one x
    gives 0 'x{logs/b.txt}\nx{logs/old/c.log.gz}\n' --archives -L one x
    gives 0 'one\nerror b\nerror c\n' --archives -hm1 . x
    gives 0 'error a\n--\nerror b\nlast\n--\nerror c\n--\nerror a\n' --archives -hA1 error x logs/a.log
    gives 0 '6\terror\n2\tone\n' --archives --count-rules -e error -e one x x
    gives 1 'x{logs/a.log}:1:1: not a member\nx{logs/b.txt}: member\nx{logs/old/c.log.gz}: member\n' \
        --archives -M 'error\(.\|\n\)*' x
    same "$(pdgrep --archives --json last x | jq -r 'select(.type == "match").data.path.text')" 'x{logs/b.txt}'
}

@test "directories, links and devices are passed over, and no file is written" {
    ln -s a.log logs/error
    ln logs/a.log logs/hard
    mkfifo logs/fifo
    tar -cf x.tar --sort=name logs
    rm logs/fifo logs/hard
    zip -qry x.zip logs
    mkdir empty
    cd empty
    for x in ../x.tar ../x.zip; do
        same "$(TMPDIR=. pdgrep --archives -hc '' "$x" | sort | xargs)" '1 2 2'
    done
    same "$(ls -A)" ''
}

@test "holes in a sparse file count, and archives may be joined" {
    truncate -s 3000000 sparse
    echo middle >>sparse
    truncate -s 5000000 sparse
    tar -cSf one sparse
    (($(wc -c <one) < 100000))
    tar -cf two logs/a.log
    cat one two >both
    same "$(pdgrep --archives -aob -e middle -e one both)" $'both{sparse}:3000000:middle\nboth{logs/a.log}:0:one'
    same "$(pdgrep --archives -ha '' one | wc -c)" 5000001
}

@test "names outside ASCII are given in UTF-8, in any locale" {
    echo x >café
    seven_zip x.7z café
    python3 -c 'import zipfile; zipfile.ZipFile("x.zip", "w").writestr("caf\u00e9", "x\n")'
    tar -cf x.tar --format=pax café
    LC_ALL=C gives 0 'x.7z{café}\nx.zip{café}\nx.tar{café}\n' --archives -l x x.7z x.zip x.tar
}

@test "threads read names outside ASCII from many archives at once" {
    mkdir many
    python3 -c 'import zipfile
for i in range(300): zipfile.ZipFile(f"many/{i}.zip", "w").writestr("caf\u00e9", "x\n")'
    LC_ALL=C pdgrep -j3 --archives -l x many/{0..299}.zip >names
    printf 'many/%d.zip{café}\n' {0..299} | cmp - names
}

@test "archives may be nested eight deep" {
    seven_zip 1 logs/a.log
    zip -q 2.zip 1.7z
    tar -czf 3 2.zip logs/b.txt
    gives 0 '3{2.zip:1.7z:logs/a.log}:error a\n3{logs/b.txt}:error b\n' --archives error 3
    for depth in {4..9}; do
        tar -cf "$depth" $((depth - 1))
    done
    gives 0 'error a\nerror b\n' --archives -h error 8
    gives 2 'error b\n' --archives -h error 9
    same "$stderr" 'pdgrep: 9{8:7:6:5:4:3:2.zip:1.7z}: it is not unpacked: archives may be nested only 8 deep'
}

@test "--include and --exclude apply inside, and an archive needs no --include" {
    zip -q inner.zip logs/a.log
    mkdir tree
    tar -czf tree/bundle "${FILES[@]}" inner.zip
    cp logs/b.txt tree
    gives 0 'tree/bundle{logs/a.log}\ntree/bundle{inner.zip:logs/a.log}\n' --archives -rl --include='*.log' error tree
    gives 1 '' --archives -l --include='logs*' error tree/bundle
    gives 0 'tree/bundle{logs/old/c.log.gz}\n' --archives -l --include='old/*' error tree/bundle
    gives 0 'tree/bundle{logs/b.txt}\n' --archives -l --exclude='a.*' --exclude-dir=old error tree/bundle
    gives 0 'error a\n' --archives -h --exclude='*.zip' 'error a' tree/bundle
    gives 0 'tree/b.txt\n' --archives -rl --exclude=bundle error tree
}

@test "an encrypted file is reported, and the rest is searched" {
    zip -q x.zip logs/a.log
    zip -q -P secret x.zip logs/b.txt
    zip -q x.zip logs/old/c.log.gz
    seven_zip x.7z logs/a.log
    seven_zip -psecret x.7z logs/b.txt
    for x in x.zip x.7z; do
        run -2 --separate-stderr pdgrep --archives error "$x"
        contains "$output" "$x{logs/a.log}:error a"
        same "$stderr" "pdgrep: $x{logs/b.txt}: it is encrypted"
        gives 0 'error a\n' --archives -h --include=a.log error "$x"
    done
    gives 2 'error a\nerror c\n' --archives -h error x.zip
    seven_zip -psecret -mhe hidden.7z logs/a.log
    refuses 'encrypted' --archives error hidden.7z
}

@test "a damaged file is reported, and the rest is searched" {
    seq 50000 >numbers
    zip -q x.zip numbers logs/a.log
    seven_zip -ms=off x.7z numbers
    cp logs/a.log z.log
    seven_zip -ms=off x.7z z.log
    for x in x.zip x.7z; do
        for offset in 70 9000; do
            cp "$x" damaged
            flip damaged "$offset"
            gives 2 'error a\n' --archives -ah 'error a' damaged
            contains "$stderr" "damaged{numbers}: the ${x#x.} archive"
        done
    done
}

@test "after a damaged header of tar, the next file is found" {
    tar -cf x "${FILES[@]}"
    for offset in 5 1029; do
        cp x damaged
        flip damaged "$offset"
        run -2 --separate-stderr pdgrep --archives -h error damaged
        same "${#lines[@]} ${lines[1]}" '2 error c'
        same "${#stderr_lines[@]}" 1
    done
}

@test "an archive that is cut short, or has a wrong checksum at its end, gives the matches so far" {
    seq 50000 >numbers
    tar -cf x.tar logs/a.log numbers
    zip -q x.zip logs/a.log numbers
    gzip -k x.tar
    for x in x.tar x.zip x.tar.gz; do
        head -c 50000 "$x" >short
        gives 2 'error a\n7\n' --archives -hx -e 'error a' -e 7 short
        contains "$stderr" 'short{numbers}: the'
        # Even if nothing more is wanted of the last file.
        gives 2 'short{numbers}\n' --archives -lx 7 short
    done
    flip x.tar.gz -6
    gives 2 'error a\n' --archives -h error x.tar.gz
    same "$stderr" 'pdgrep: x.tar.gz: the gzip data is corrupt'
}

@test "a zip archive that is too large to keep is read from its start" {
    head -c 34000000 /dev/zero >zeros
    zip -q0 x.zip zeros logs/a.log
    same "$(pdgrep --archives error < <(cat x.zip))" '(standard input){logs/a.log}:error a'
    run -2 pdgrep --decompress error < <(cat x.zip)
    contains "$output" 'the zip archive has more files; --archives searches them all'
}

@test "an archive whose results outgrow the memory for early files is counted once" {
    python3 -c 'import io, tarfile
with tarfile.open("many", "w:gz", compresslevel=1) as tar:
    for i in range(3000):
        info = tarfile.TarInfo(str(i))
        info.size = 2
        tar.addfile(info, io.BytesIO(b"x\n"))'
    same "$(pdgrep -j64 --archives --count-rules -e x -e y many many many)" $'9000\tx\n0\ty'
    same "$(pdgrep -j64 --archives x many many | cksum)" "$(pdgrep -j1 --archives x many many | cksum)"
}

@test "without the option, an archive gets a hint" {
    zip -q x.zip "${FILES[@]}"
    tar -czf x.tgz "${FILES[@]}"
    gives 1 '' absent x.zip
    same "$stderr" 'pdgrep: x.zip: it is a zip archive; --archives searches its files'
    gives 1 '' --decompress absent x.tgz
    same "$stderr" 'pdgrep: x.tgz: it is a tar archive; --archives searches its files'
}

@test "libarchive is needed only once an archive is met" {
    tar -cf x.tar logs/a.log
    break_libraries libarchive.so.13
    gives 2 'error a\nerror c\n' --archives -h error logs/a.log x.tar logs/old/c.log.gz
    contains "$stderr" 'x.tar: cannot load libarchive'
}

@test "a zip archive is not taken for one that it holds, or that follows it" {
    seq 9000 >numbers
    zip -q inner.zip logs/b.txt
    zip -q outer.zip logs/a.log inner.zip numbers
    head -c -12000 outer.zip >short
    gives 2 'short{logs/a.log}:error a\nshort{inner.zip:logs/b.txt}:error b\n' --archives error short
    zip -q first.zip logs/a.log
    cat first.zip inner.zip >joined
    gives 2 'joined{logs/a.log}:error a\n' --archives error joined
    same "$stderr" 'pdgrep: joined: the zip archive does not end with its list of files, so some may be missing'
    echo comment | zip -qz -fz large.zip logs/a.log
    gives 0 'error a\n' --archives -h error large.zip
}

@test "a file that was packed from a pipe is searched" {
    echo error | seven_zip -sipiped x.7z
    echo error | zip -q x.zip -
    gives 0 'x.7z{piped}:error\nx.zip{-}:error\n' --archives error x.7z x.zip
}

@test "an archive with very many damaged files is given up, with a message" {
    mkdir many
    split -l 20 -a 3 <(seq 6000) many/
    seven_zip x.7z many
    flip x.7z 40
    run -2 pdgrep --archives absent x.7z
    same "${lines[-1]}" 'pdgrep: x.7z: too many of its files are damaged, so the rest is not searched'
}
