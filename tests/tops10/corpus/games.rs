//! A turn or two of some games.

use super::{assert_has, directory};
use crate::support::{Scratch, corpus};

fn play(game: &str, input: &str) -> String {
    Scratch::new().session(directory("5_30").join(game), input)
}

#[test]
#[ignore = "needs the corpus"]
fn chess_answers_a_move() {
    let output = play("chess.sav", "PB\nP-K4\nBD\n");
    assert_has(&output, &["B P/K2-K4", "** -- ** WP ** -- ** --", "-- ** -- BP -- ** -- **"]);
}

#[test]
#[ignore = "needs the corpus"]
fn wumpus_follows_a_tunnel() {
    let start = play("wumpus.exe", "N");
    let (_, tunnels) = start.split_once("Tunnels to ").expect("a room");
    let room = tunnels.split(' ').next().expect("a tunnel");
    assert_has(
        &play("wumpus.exe", &format!("N{room}\n")),
        &[&format!("Move? You are in room {room}\n")],
    );
}

#[test]
#[ignore = "needs the corpus"]
fn hanoi_moves_five_rings_in_31_moves() {
    let output = play("hanoi.exe", "5\n");
    assert_eq!(
        output.lines().filter(|line| line.contains("->>") || line.contains("<<-")).count(),
        31
    );
}

#[test]
#[ignore = "needs the corpus"]
fn eliza_listens() {
    let output = play("eliza.sav", "(WORKER)\nI AM SAD.\n\nMY MOTHER HATES ME\n\n");
    assert_has(&output, &["I AM SORRY TO HEAR YOU ARE SAD", "TELL ME MORE ABOUT YOUR FAMILY"]);
}

#[test]
#[ignore = "needs the corpus"]
fn zork_finds_its_messages() {
    let scratch = Scratch::new();
    scratch.write("dtext.dat", std::fs::read(directory("5_30").join("dtext.dat")).unwrap());
    let output = scratch.session(directory("5_30").join("zork.exe"), "OPEN MAILBOX\n");
    assert_has(&output, &["You are in an open field west of a big white house", "leaflet"]);
}

#[test]
#[ignore = "needs the corpus"]
fn haunt_sends_a_bus() {
    let haunt = corpus("stacken/files/tops-10_games/haunt.exe");
    let output = Scratch::new().session(haunt, "no\nwait\nwait\nwait\n");
    assert_has(&output, &["There is a bus stop here.", "A bus has stopped in front of us."]);
}
