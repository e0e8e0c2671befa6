(** Tests for overlaps between left sides. *)
From Surely Require Import Prelude Semantics.Eager Rewriting.Unify Rewriting.Slots.

Definition is_overlay (st : state) : bool :=
  forallb (fun r => forallb (fun u =>
      negb (is_call st u && existsb (fun r' => unifiable u (lhs r')) (rules st)))
    (proper_subterms (lhs r))) (rules st).

Lemma is_overlay_sound st : wf_state st -> is_overlay st = true -> overlay st.
Proof.
  unfold is_overlay. rewrite forallb_forall. intros Hst H r f ts s Hr%H Hin Hredex.
  apply (proj1 (forallb_forall _ _) Hr), negb_true_iff, not_true_iff_false in Hin.
  apply Hin, andb_true_iff. split; [exact (redex_is_call st _ Hst Hredex) |].
  destruct Hredex as (r' & s' & Hr' & E%unifiable_complete). apply existsb_exists. eauto.
Qed.

(** Whether the left side of rule [i] unifies with that of no other rule. *)
Definition has_no_rival (R : system) (i : nat) (r : rule) : bool :=
  forallb (fun '(j, r') => (i =? j) || negb (unifiable (lhs r) (lhs r'))) (enumerate (rules R)).

Lemma has_no_rival_sound R i r j r' s s' : has_no_rival R i r = true ->
  nth_error (rules R) j = Some r' -> subst s (lhs r) = subst s' (lhs r') -> i = j.
Proof.
  unfold has_no_rival. rewrite forallb_forall. intros H Hj%in_enumerate%H E%unifiable_complete.
  rewrite E, orb_false_r in Hj. now apply Nat.eqb_eq.
Qed.
