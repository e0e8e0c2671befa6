(** Merges the runs of a layer into one tower. That does not change what a shape stands for. *)
From Coq Require Import Qround.
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Rules.LowerBound.Counters Rules.LowerBound.Comparison.
From Surely Require Import Rules.LowerBound.Towers.

(** Beyond this depth a shape is left as it is. *)
Definition merging_depth : nat := 1000 * 1000.
Global Opaque merging_depth.

(** No height has a negative coefficient. Testing for one saves the proof of that. *)
Definition constant_part (h : polynomial) : nat :=
  if is_nonneg h then to_nat (constant_term h) else O.

Section Merging.
Variable c : setting.

Definition around (l n : nat) : shape -> shape :=
  Nat.iter n (fun a => shape_of (fun _ => a) (layer c l)).

(** The constant part of the height goes outside, or inside if the layer is a call. *)
Definition tower (l : nat) (h : polynomial) (a : shape) : shape :=
  let n := constant_part h in
  let rest := subtract h (constant (Q_of_nat n)) in
  let raised b := if is_zero rest then b else Tower l rest b in
  if is_call c (layer c l) then raised (around l n a) else around l n (raised a).

(** The height of a tower or an instance of the layer at the root, and what is inside it. *)
Definition top_of (l : nat) (a : shape) : option (polynomial * shape) :=
  match a with
  | Tower k h b => if k =? l then Some (h, b) else None
  | _ => option_map (fun found => (constant 1, filling found 0))
           (match_from (shape_of Wildcard (layer c l)) a [])
  end.

Fixpoint peel (fuel l : nat) (a : shape) : polynomial * shape :=
  match fuel, top_of l a with
  | S fuel', Some (h, b) => let (below, rest) := peel fuel' l b in (add h below, rest)
  | _, _ => ([], a)
  end.

(** The first of the layers whose run has a tower. Only a tower adds a counter to the height. *)
Fixpoint first_run (ls : list nat) (a : shape) : option (nat * polynomial * shape) :=
  match ls with
  | [] => None
  | l :: ls' =>
      let (h, rest) := peel merging_depth l a in
      if is_empty (factors h) then first_run ls' a else Some (l, h, rest)
  end.

Fixpoint merge (ls : list nat) (fuel : nat) (a : shape) : shape :=
  match fuel, first_run ls a, a with
  | S fuel', Some (l, h, rest), _ => tower l h (merge ls fuel' rest)
  | S fuel', None, Symbol f parts => Symbol f (map (merge ls fuel') parts)
  | _, _, _ => a
  end.

Definition merged : shape -> shape := merge (seq 0 (length (layers c))) merging_depth.

Hypothesis Hc : wf_setting c.
Variables (env : nat -> nat) (s : nat -> term).
Notation denotes := (denotes c env s).

Lemma denotes_around l n a t : denotes a t -> denotes (around l n a) (wraps c l n t).
Proof using. intros H. induction n as [|n IH]; [assumption | now apply denotes_shape_of]. Qed.

Lemma constant_part_le h n : value (bases c) env h == Q_of_nat n -> (constant_part h <= n)%nat.
Proof using Hc.
  intros <-%to_nat_eq. unfold constant_part. destruct (is_nonneg h) eqn:E; [| lia].
  apply (constant_term_le_eval _ (point_nonneg _ (bases_positive c Hc) env)), Qfloor_resp_le in E.
  unfold to_nat, value. lia.
Qed.

Lemma denotes_tower_of l h a t : denotes (Tower l h a) t -> denotes (tower l h a) t.
Proof using Hc.
  intros (n & u & -> & Hn & Hu)%denotes_inv. unfold tower.
  destruct (Nat.le_exists_sub _ _ (constant_part_le h n Hn)) as (m & -> & _).
  set (k := constant_part h) in *. set (rest := subtract _ _).
  assert (Hm : value (bases c) env rest == Q_of_nat m).
  { unfold value, rest in *. rewrite eval_subtract, eval_constant, Hn, Q_of_nat_add. ring. }
  assert (Hraised : forall b v, denotes b v ->
    denotes (if is_zero rest then b else Tower l rest b) (wraps c l m v)).
  { intros b v Hv. destruct rest; [| now constructor]. now rewrite <- (to_nat_eq _ _ Hm). }
  destruct (is_call c _); [| rewrite Nat.add_comm]; rewrite wraps_add; auto using denotes_around.
Qed.

Lemma top_of_sound l a h b t : top_of l a = Some (h, b) -> denotes a t -> denotes (Tower l h b) t.
Proof using Hc.
  assert (Hinstance : option_map (fun found => (constant 1, filling found 0))
    (match_from (shape_of Wildcard (layer c l)) a []) = Some (h, b) ->
    denotes a t -> denotes (Tower l h b) t).
  { destruct (match_from _ _ _) as [found |] eqn:E; [| easy]. intros [= <- <-] Ha.
    destruct (match_term_sound _ _ _ _ _ _ _ E Ha) as (s' & Hs' & ->).
    rewrite layer_instance by assumption.
    apply (denotes_tower c env s l _ _ 1);
      [apply (eval_constant (point (bases c) env) 1) | apply Hs']. }
  destruct a as [| | | k h' b']; try exact Hinstance. simpl.
  destruct (Nat.eqb_spec k l); congruence.
Qed.

Lemma peel_sound l fuel : forall a h rest t,
  peel fuel l a = (h, rest) -> denotes a t -> denotes (Tower l h rest) t.
Proof using Hc.
  assert (Hnone : forall a t, denotes a t -> denotes (Tower l [] a) t).
  { intros a t. now apply (denotes_tower c env s l [] a 0). }
  induction fuel as [|fuel IH]; intros a h rest t; cbn [peel]; [intros [= <- <-]; apply Hnone |].
  destruct (top_of l a) as [[top b] |] eqn:Etop; [| intros [= <- <-]; apply Hnone].
  destruct (peel fuel l b) as [below inner] eqn:E.
  intros [= <- <-] (m & u & -> & Hm & Hu)%(top_of_sound _ _ _ _ _ Etop)%denotes_inv.
  apply (IH _ _ _ _ E), denotes_inv in Hu as (n & v & -> & Hn & Hv). rewrite <- wraps_add.
  constructor; [| assumption]. unfold value in *. now rewrite eval_add, Q_of_nat_add, Hm, Hn.
Qed.

Lemma first_run_sound ls a l h rest t :
  first_run ls a = Some (l, h, rest) -> denotes a t -> denotes (Tower l h rest) t.
Proof using Hc.
  induction ls as [|k ls IH]; [easy |]. cbn [first_run]. destruct (peel _ k a) as [h' b] eqn:E.
  destruct (is_empty _); [exact IH |]. intros [= <- <- <-]. exact (peel_sound _ _ _ _ _ _ E).
Qed.

Theorem denotes_merged a t : denotes a t -> denotes (merged a) t.
Proof using Hc.
  unfold merged. generalize (seq 0 (length (layers c))) as ls, merging_depth as fuel.
  intros ls fuel. revert a t. induction fuel as [|fuel IH]; intros a t Ha; [assumption |].
  cbn [merge]. destruct (first_run ls a) as [[[l h] rest] |] eqn:E.
  - apply (first_run_sound _ _ _ _ _ _ E) in Ha. apply denotes_inv in Ha as (n & u & -> & Hn & Hu).
    apply denotes_tower_of. constructor; auto.
  - destruct a as [| | f parts |]; try assumption. apply denotes_inv in Ha as (ts & -> & Hts).
    constructor. clear E. induction Hts; constructor; auto.
Qed.
End Merging.
