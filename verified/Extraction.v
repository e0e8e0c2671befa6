(** Writes the checker as OCaml. Numbers become Zarith's, and strings OCaml's. The directives for that
    are those of the standard library and the few below, and are trusted. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNativeString.
From Coq Require Import ExtrOcamlNatBigInt ExtrOcamlZBigInt.
From Coq Require Import Arith NArith ZArith.
From Surely Require Import Command.

(** Each of these would count its way up to a number that a certificate chooses. *)
Extract Constant Init.Nat.eqb => "Big_int_Z.eq_big_int".
Extract Constant Init.Nat.leb => "Big_int_Z.le_big_int".
Extract Constant Nat.leb => "Big_int_Z.le_big_int".
Extract Constant Nat.eq_dec => "Big_int_Z.eq_big_int".
Extract Constant Nat.add => "Big_int_Z.add_big_int".
Extract Constant Nat.mul => "Big_int_Z.mult_big_int".
Extract Constant Nat.max => "Big_int_Z.max_big_int".
Extract Constant Nat.sub => "(fun m n -> Big_int_Z.(max_big_int zero_big_int (sub_big_int m n)))".
Extract Constant N.to_nat => "(fun n -> n)".
Extract Constant Z.of_nat => "(fun n -> n)".

Extraction "checker.ml" respond.
