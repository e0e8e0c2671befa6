(** The command surely-verified, from a JSON value to its answer. *)
From Surely Require Import Prelude Format.Json Format.Document Format.Argument.
(* These come last, so that no other file can give their names another meaning. *)
From Surely Require Import Verify Format.Report.

(** For the exit codes 0, 1 and 2. *)
Inductive response :=
| ExitCertified (lines : list string) | ExitRejected (reason : string) | ExitUnusable (cause : string).

Definition read_input (document : json) (argument : option string) :=
  do c <- read_certificate document;
  match argument with
  | Some written => do flat <- read_argument (given_symbols c) written; Ok (c, Some flat)
  | None => Ok (c, None)
  end.

Definition respond (document : json) (argument : option string) (shows_problem : bool) : response :=
  match read_input document argument with
  | Rejected cause => ExitUnusable cause
  | Ok (c, flat) =>
      match verify c flat with
      | Ok (st, proved) =>
          if shows_problem && negb (is_printable (sys st) (names st))
          then ExitUnusable "ARI cannot print this problem: a name is empty, has a bar, or is ambiguous"
          else ExitCertified (report (sys st) (names st) (is_about_cost c) shows_problem proved)
      | Rejected reason => ExitRejected reason
      end
  end.
