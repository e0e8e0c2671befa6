(** The command surely-verified, from a JSON value to its answer. *)
From Surely Require Import Prelude Format.Json Format.Document Format.Argument.
(* These come last, so that no other file can give their names another meaning. *)
From Surely Require Import Verify Format.Report.

(** For the exit codes 0, 1 and 2. *)
Inductive response :=
| ExitCertified (lines : list string) | ExitRejected (reason : string) | ExitUnusable (cause : string).

Definition answer (c : certificate) (flat : option flat_term) (shows_problem : bool) : response :=
  match verify c flat with
  | Ok (st, proved) =>
      if shows_problem && negb (is_printable (sys st) (names st))
      then ExitUnusable "ARI cannot print this problem: a name is empty, has a bar, or is ambiguous"
      else ExitCertified (report (sys st) (names st) (is_about_cost c) shows_problem proved)
  | Rejected reason => ExitRejected reason
  end.

(** A fault of the certificate comes before one of the term, which it may have caused. *)
Definition respond (document : json) (argument : option string) (shows_problem : bool) : response :=
  match read_certificate document, argument with
  | Rejected cause, _ => ExitUnusable cause
  | Ok c, None => answer c None shows_problem
  | Ok c, Some written =>
      match read_argument (given_symbols c) written with
      | Ok flat => answer c (Some flat) shows_problem
      | Rejected cause =>
          match verify c None with Rejected reason => ExitRejected reason | Ok _ => ExitUnusable cause end
      end
  end.
